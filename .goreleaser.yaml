version: 2
project_name: fizztap

before:
  hooks:
    - sh -c 'rm -rf build && mkdir -p build/completions'
    - sh -c 'for shell in bash zsh fish; do go run . completion $shell > build/completions/fizztap.$shell || exit; done'
    - go run ./internal/cli/manpage build/man
    - sh -c 'gzip -9n build/man/*.1'

builds:
  - env: [CGO_ENABLED=0]
    goos: [linux, darwin, windows]
    goarch: [amd64, arm64]
    flags: [-trimpath]
    ldflags: ["-s -w -X github.com/fizztap/fizztap/internal/cli.release={{ .Version }}"]
    mod_timestamp: "{{ .CommitTimestamp }}"

archives:
  - formats: [tar.gz]
    format_overrides:
      - goos: windows
        formats: [zip]
    files:
      - README.md
      - docs/*.md
      - docs/reference/*.md
      - docs/pictures/*.svg
      - {src: build/completions/*, dst: completions}
      - {src: build/man/*, dst: man}

nfpms:
  - formats: [deb]
    maintainer: The fizztap maintainers
    description: A terminal live monitor for webhooks
    section: devel
    contents:
      - {src: build/completions/fizztap.bash, dst: /usr/share/bash-completion/completions/fizztap}
      - {src: build/completions/fizztap.zsh, dst: /usr/share/zsh/vendor-completions/_fizztap}
      - {src: build/completions/fizztap.fish, dst: /usr/share/fish/vendor_completions.d/fizztap.fish}
      - {src: build/man/*.gz, dst: /usr/share/man/man1/}
      - {src: README.md, dst: /usr/share/doc/fizztap/README.md}
      - {src: docs/*.md, dst: /usr/share/doc/fizztap/docs/}
      - {src: docs/reference/*.md, dst: /usr/share/doc/fizztap/docs/reference/}

# The project has no hosted releases.
release:
  disable: true
