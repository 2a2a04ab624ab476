version: "2"

run:
  tests: true
  allow-parallel-runners: true

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - forbidigo
    - gocognit
    - gocritic
    - misspell
    - modernize
    - nilerr
    - nolintlint
    - revive
    - rowserrcheck
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
  settings:
    gocognit:
      min-complexity: 25
    misspell:
      ignore-rules: [cancelled]
    forbidigo:
      forbid:
        - pattern: ^(fmt\.Print(|f|ln)|print|println|os\.Std(out|err))$
          msg: output goes through internal/text/styled, which makes untrusted text safe
    depguard:
      rules:
        charm:
          files: ["!**/tui/**", "!**/internal/view/render/**", "!**/internal/text/styled/**", "!$test"]
          deny:
            - pkg: github.com/charmbracelet
              desc: the Charm v1 import paths stay in tui, internal/text/styled and internal/view/render
        wiring:
          files: ["!**/main.go", "!$test"]
          deny:
            - pkg: github.com/fizztap/fizztap/internal/cli
              desc: imports run one way, and nothing imports the command line
        vocabulary:
          files: ["**/internal/delivery/*.go"]
          deny:
            - pkg: github.com/fizztap/fizztap
              desc: the shared vocabulary imports nothing of ours
  exclusions:
    presets: [std-error-handling]
    rules:
      # Tests and stand-in programs own their output, and main hands the streams over.
      - path: (_test\.go|^main\.go)$
        linters: [forbidigo]

formatters:
  enable: [gofmt, goimports]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
