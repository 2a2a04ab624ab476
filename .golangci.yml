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
    - lll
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
    lll:
      line-length: 120
      tab-width: 4
    misspell:
      ignore-rules: [cancelled]
    forbidigo:
      forbid:
        - pattern: ^(fmt\.Print(|f|ln)|print|println|os\.Std(out|err))$
          msg: output goes through internal/text/styled, which makes untrusted text safe
    depguard:
      rules:
        charm:
          files: ["!**/tui/**", "!**/internal/view/**", "!**/internal/text/styled/**", "!$test"]
          deny:
            - pkg: github.com/charmbracelet
              desc: the Charm v1 import paths stay in tui, internal/text/styled and internal/view
        # Each folder may import itself and what it lists, which always comes earlier in this file. cli may import all.
        text:
          files: ["**/internal/text/**", "!$test"]
          list-mode: lax
          deny: &ours [{pkg: github.com/fizztap/fizztap, desc: "imports run one way: see docs/architecture.md"}]
          allow:
            - github.com/fizztap/fizztap/internal/text
        status:
          files: ["**/internal/status/**", "!$test"]
          list-mode: lax
          deny: *ours
          allow:
            - github.com/fizztap/fizztap/internal/status
        delivery:
          files: ["**/internal/delivery/**", "!$test"]
          list-mode: lax
          deny: *ours
          allow:
            - github.com/fizztap/fizztap/internal/text
            - github.com/fizztap/fizztap/internal/delivery
        sender:
          files: ["**/internal/sender/**", "!$test"]
          list-mode: lax
          deny: *ours
          allow:
            - github.com/fizztap/fizztap/internal/text
            - github.com/fizztap/fizztap/internal/delivery
            - github.com/fizztap/fizztap/internal/sender
        history:
          files: ["**/internal/history/**", "!$test"]
          list-mode: lax
          deny: *ours
          allow:
            - github.com/fizztap/fizztap/internal/text
            - github.com/fizztap/fizztap/internal/delivery
            - github.com/fizztap/fizztap/internal/sender
            - github.com/fizztap/fizztap/internal/history
        redact:
          files: ["**/internal/redact/**", "!$test"]
          list-mode: lax
          deny: *ours
          allow:
            - github.com/fizztap/fizztap/internal/text
            - github.com/fizztap/fizztap/internal/delivery
            - github.com/fizztap/fizztap/internal/sender
            - github.com/fizztap/fizztap/internal/redact
        export:
          files: ["**/internal/export/**", "!$test"]
          list-mode: lax
          deny: *ours
          allow:
            - github.com/fizztap/fizztap/internal/text
            - github.com/fizztap/fizztap/internal/delivery
            - github.com/fizztap/fizztap/internal/sender
            - github.com/fizztap/fizztap/internal/history
            - github.com/fizztap/fizztap/internal/redact
            - github.com/fizztap/fizztap/internal/export
        fixtures:
          files: ["**/fixtures/**", "!$test"]
          list-mode: lax
          deny: *ours
          allow:
            - github.com/fizztap/fizztap/internal/text
            - github.com/fizztap/fizztap/internal/delivery
            - github.com/fizztap/fizztap/internal/sender
            - github.com/fizztap/fizztap/internal/redact
            - github.com/fizztap/fizztap/internal/export/fixturefile
            - github.com/fizztap/fizztap/fixtures
        forward:
          files: ["**/internal/forward/**", "!$test"]
          list-mode: lax
          deny: *ours
          allow:
            - github.com/fizztap/fizztap/internal/text
            - github.com/fizztap/fizztap/internal/status
            - github.com/fizztap/fizztap/internal/delivery
            - github.com/fizztap/fizztap/internal/sender
            - github.com/fizztap/fizztap/internal/history
            - github.com/fizztap/fizztap/internal/export
            - github.com/fizztap/fizztap/fixtures
            - github.com/fizztap/fizztap/internal/forward
        fizzy:
          files: ["**/internal/fizzy/**", "!$test"]
          list-mode: lax
          deny: *ours
          allow:
            - github.com/fizztap/fizztap/internal/text
            - github.com/fizztap/fizztap/internal/status
            - github.com/fizztap/fizztap/internal/delivery
            - github.com/fizztap/fizztap/internal/sender
            - github.com/fizztap/fizztap/internal/history
            - github.com/fizztap/fizztap/internal/forward/loopback
            - github.com/fizztap/fizztap/internal/fizzy
        view:
          files: ["**/internal/view/**", "!$test"]
          list-mode: lax
          deny: *ours
          allow:
            - github.com/fizztap/fizztap/internal/text
            - github.com/fizztap/fizztap/internal/delivery
            - github.com/fizztap/fizztap/internal/sender
            - github.com/fizztap/fizztap/internal/history
            - github.com/fizztap/fizztap/internal/forward/appanswer
            - github.com/fizztap/fizztap/internal/view
        receiver:
          files: ["**/receiver/**", "!$test"]
          list-mode: lax
          deny: *ours
          allow:
            - github.com/fizztap/fizztap/internal/text
            - github.com/fizztap/fizztap/internal/status
            - github.com/fizztap/fizztap/internal/delivery
            - github.com/fizztap/fizztap/internal/sender
            - github.com/fizztap/fizztap/internal/history
            - github.com/fizztap/fizztap/receiver
        tunnel:
          files: ["**/tunnel/**", "!$test"]
          list-mode: lax
          deny: *ours
          allow:
            - github.com/fizztap/fizztap/internal/text
            - github.com/fizztap/fizztap/internal/sender
            - github.com/fizztap/fizztap/tunnel
        monitor:
          files: ["**/internal/monitor/**", "!$test"]
          list-mode: lax
          deny: *ours
          allow:
            - github.com/fizztap/fizztap/internal/text
            - github.com/fizztap/fizztap/internal/status
            - github.com/fizztap/fizztap/internal/delivery
            - github.com/fizztap/fizztap/internal/sender
            - github.com/fizztap/fizztap/internal/history
            - github.com/fizztap/fizztap/internal/forward
            - github.com/fizztap/fizztap/internal/fizzy
            - github.com/fizztap/fizztap/fixtures
            - github.com/fizztap/fizztap/receiver
            - github.com/fizztap/fizztap/tunnel
            - github.com/fizztap/fizztap/internal/monitor
        tui:
          files: ["**/tui/**", "!$test"]
          list-mode: lax
          deny: *ours
          allow:
            - github.com/fizztap/fizztap/internal/text
            - github.com/fizztap/fizztap/internal/status
            - github.com/fizztap/fizztap/internal/delivery
            - github.com/fizztap/fizztap/internal/sender
            - github.com/fizztap/fizztap/internal/history
            - github.com/fizztap/fizztap/internal/forward
            - github.com/fizztap/fizztap/internal/fizzy
            - github.com/fizztap/fizztap/internal/view
            - github.com/fizztap/fizztap/internal/testkit
            - github.com/fizztap/fizztap/tui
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
