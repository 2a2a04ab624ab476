LINT_VERSION := v2.15.0
# Outside go.mod, so that its dependencies are not ours.
LINT := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/fizztap/golangci-lint-$(LINT_VERSION)/golangci-lint

.PHONY: quick test lint docs api

# The tests that need no built binary and no other program, and do not wait.
quick:
	go test -short ./...

test:
	go test ./...

lint: $(LINT)
	$(LINT) run ./...

# The pages that are generated from the code.
docs:
	UPDATE_DOCS=1 go test -short -count=1 ./tui ./internal/cli

# Adds what the public packages newly export to the record that the tests compare them with.
api:
	UPDATE_API=1 go test -count=1 ./internal/e2e -run TestTheExportedAPI

$(LINT):
	GOBIN=$(dir $(LINT)) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
