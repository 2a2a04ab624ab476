package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/sender"
)

func addCompletionCommand(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	completion, _, _ := root.Find([]string{"completion"}) // it was just added
	completion.Short = "Write a completion script for bash, zsh, fish or PowerShell"
	completion.Example = `  source <(fizztap completion bash)
  fizztap completion fish > ~/.config/fish/completions/fizztap.fish`
	completion.Args = unknownCommand
	completion.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
}

func complete(cmd *cobra.Command, flag string, with cobra.CompletionFunc) {
	if err := cmd.RegisterFlagCompletionFunc(flag, with); err != nil {
		panic(err) // the flag's name is misspelt, which any test shows
	}
}

func fixed(choices ...string) cobra.CompletionFunc {
	return cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)
}

func completeQuery(_ *cobra.Command, _ []string, typed string) (terms []string, _ cobra.ShellCompDirective) {
	if key, _, hasKey := strings.Cut(typed, ":"); hasKey {
		values := filter.FixedValues(key)
		if key == "provider" {
			values = sender.BuiltIn().Names()
		}
		for _, value := range values {
			terms = append(terms, key+":"+value)
		}
		return terms, cobra.ShellCompDirectiveNoFileComp
	}
	for _, k := range filter.Keys() {
		terms = append(terms, k.Name+":\t"+k.Meaning)
	}
	return terms, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
}
