package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/fizztap/fizztap/internal/text/suggest"
	"github.com/fizztap/fizztap/internal/text/usage"
)

func unknownCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	var names []string
	for _, sub := range cmd.Commands() {
		if !sub.Hidden {
			names = append(names, sub.Name())
		}
	}
	if slices.ContainsFunc([]string{"secret", "secret-for", "sign-with"}, cmd.Flags().Changed) {
		// It may be the second half of a secret with a space in it.
		return errors.New("the monitor takes only flags: put quotes around a value that has spaces")
	}
	meant := cmp.Or(commandSynonyms[args[0]], suggest.Nearest(args[0], names))
	switch {
	case cmd.HasParent():
	case cmd.Flags().Lookup(args[0]) != nil:
		meant = "--" + args[0]
	case strings.Trim(args[0], "0123456789:.") == "":
		meant = "--listen " + args[0]
	case strings.ContainsAny(args[0], ":/"):
		return fmt.Errorf("%q belongs to no flag: repeat --forward for each target, "+
			"and put a target and its filter in one pair of quotes", args[0])
	}
	return fmt.Errorf("unknown command %q%s See %s --help", args[0], suggest.Offer("%s", meant), cmd.CommandPath())
}

// The names that other tools use for our commands and flags.
var (
	commandSynonyms = map[string]string{
		"replay": "send", "resend": "send", "trigger": "send",
		"ls": "list", "log": "list", "logs": "list",
		"rm": "clear", "delete": "clear", "export": "save", "test": "check",
		"serve": "fizztap alone", "run": "fizztap alone", "start": "fizztap alone",
	}
	flagSynonyms = map[string][]string{
		"port": {"listen"}, "p": {"listen"}, "host": {"listen"}, "addr": {"listen"},
		"url": {"to", "forward"}, "target": {"to", "forward"}, "to": {"forward"}, "forward": {"to"},
		"db": {"history"}, "out": {"dir"}, "output": {"dir"}, "force": {"yes"}, "limit": {"last", "count"},
	}
)

// helpCommand replaces cobra's, which ends with success for a command that does not exist.
func helpCommand() *cobra.Command {
	return &cobra.Command{
		Use: "help [COMMAND]", Short: "Explain a command", Example: "  fizztap help send",
		ValidArgsFunction: func(cmd *cobra.Command, _ []string, _ string) (names []string, _ cobra.ShellCompDirective) {
			for _, sub := range cmd.Root().Commands() {
				if sub.IsAvailableCommand() {
					names = append(names, sub.Name())
				}
			}
			return names, cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			topic, rest, _ := cmd.Root().Find(args) // what it cannot find is left in rest
			if len(rest) > 0 && topic.HasSubCommands() {
				return usage.Error{Err: unknownCommand(topic, rest)}
			}
			topic.InitDefaultHelpFlag()
			topic.InitDefaultVersionFlag()
			return topic.Help()
		},
	}
}

// explainFlagError never repeats an unknown flag's value, which may be a secret.
func explainFlagError(cmd *cobra.Command, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
	}
	typed := "--" + unknown.GetSpecifiedName()
	if letters, _, _ := strings.Cut(unknown.GetSpecifiedShortnames(), "="); letters != "" {
		typed = "-" + letters[:min(len(letters), len("forward-timeout"))]
	}
	var names []string
	cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
	name := strings.TrimLeft(typed, "-")
	if name == "filter" && strings.Contains(cmd.Use, "QUERY") {
		return fmt.Errorf("%s takes its query without a flag, as in %[1]s action:closed", cmd.CommandPath())
	}
	meant := suggest.Nearest(name, names)
	for _, synonym := range flagSynonyms[name] {
		if slices.Contains(names, synonym) {
			meant = synonym
		}
	}
	return fmt.Errorf("unknown flag %s%s See %s --help", typed, suggest.Offer("--%s", meant), cmd.CommandPath())
}

// flagsFromEnvironment gives each flag that was not typed the value of FIZZTAP_<FLAG>.
// It leaves Changed false, so that a typed flag can still win over one that conflicts.
func flagsFromEnvironment(cmd *cobra.Command) (err error) {
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		name := variableFor(f.Name)
		value := os.Getenv(name)
		// The secret joins the others in loadSecrets, under its own name.
		if f.Changed || value == "" || err != nil || slices.Contains([]string{"secret", "help", "version"}, f.Name) {
			return
		}
		values := []string{value}
		if _, repeatable := f.Value.(pflag.SliceValue); repeatable {
			values = linesOf(value)
		}
		for _, v := range values {
			if bad := f.Value.Set(v); bad != nil {
				err = fmt.Errorf("%s is not a valid --%s: %w", name, f.Name, bad)
			}
		}
	})
	return err
}

func variableFor(flag string) string {
	return "FIZZTAP_" + strings.ToUpper(strings.ReplaceAll(flag, "-", "_"))
}

var negatedTerm = regexp.MustCompile(`^-[^-]`)

// protectNegations keeps a query such as -by:bot from being read as flags, by putting a space before it.
// A query ignores that space.
func protectNegations(root *cobra.Command, args []string) []string {
	at := slices.IndexFunc(args, func(arg string) bool { return arg == "list" || arg == "clear" || arg == "wait" })
	if at < 0 {
		return args
	}
	cmd, _, _ := root.Find(args[:at+1]) // it returns root for what it does not know
	args = slices.Clone(args)
	for i := at + 1; i < len(args) && cmd != root; i++ {
		name, _, _ := strings.Cut(strings.TrimPrefix(args[i], "-"), "=")
		isTerm := strings.HasPrefix(args[i], "-"+name+"==") // such as -board==Web
		isFlag := name == "h" || name == "y" || name == "help" || cmd.Flag(name) != nil && !isTerm
		if negatedTerm.MatchString(args[i]) && !isFlag && !takesValue(cmd, args[i-1]) {
			args[i] = " " + args[i]
		}
	}
	return args
}

func takesValue(cmd *cobra.Command, arg string) bool {
	name, isFlag := strings.CutPrefix(arg, "--")
	flag := cmd.Flag(name)
	return isFlag && flag != nil && flag.NoOptDefVal == ""
}

// needs checks the number of arguments, and on a mistake shows the command's form.
func needs(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return fmt.Errorf("usage: fizztap %s; see %s --help", cmd.Use, cmd.CommandPath())
		}
		return nil
	}
}

// linesOf splits the variable of a repeatable flag into its values.
func linesOf(value string) []string {
	return strings.FieldsFunc(value, func(r rune) bool { return r == '\n' || r == '\r' })
}
