package cli

import (
	"context"
	"errors"
	"os"
	"runtime"
	"runtime/debug"

	"github.com/fizztap/fizztap/internal/monitor"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/status"
	"github.com/fizztap/fizztap/internal/text/usage"
)

func (a *app) monitor(ctx context.Context, f *monitorFlags) (err error) {
	tuneRuntime()
	config := f.Config
	config.ProjectFile, config.Senders = a.projectPath(), a.senders
	config.History, config.DataDir, config.Status = a.historyFile(), dataDir(), status.NewReporter()
	config.HistoryArgs, config.Forward.ReportFailures = a.historyArgs(), f.count > 0
	config.Fizzy.URL, config.Fizzy.Token = os.Getenv("FIZZY_API_URL"), os.Getenv("FIZZY_TOKEN")
	if err := a.setSecrets(&config, f.secretFlags); err != nil {
		return err
	}
	config.Secrets.AddPublic(f.public...)
	m, err := monitor.Start(ctx, config)
	if err != nil {
		a.printNotices(config.Status)
		return startFailure(ctx, err)
	}
	defer m.Close()
	if a.projectWarning != "" {
		config.Status.SetAlert("project", status.Warning, a.projectWarning)
	}
	switch inBackground := a.RunInBackground(); {
	case f.json || f.count > 0 || f.timeout > 0 || !a.IsTerminal():
		err = a.showLines(m, config, f, a.printRecord)
	case inBackground:
		config.Status.Notify(status.Info,
			"This is a background job, so it runs without the UI. For the UI, stop it and start it without the &.")
		err = a.showLines(m, config, f, a.printRow)
	default:
		err = a.showScreen(m, config, f)
	}
	return errors.Join(err, m.Err())
}

func startFailure(ctx context.Context, err error) error {
	switch {
	case ctx.Err() != nil:
		return nil //nolint:nilerr // a signal is the ordinary way to end the monitor
	case errors.Is(err, monitor.ErrForwardsToItself):
		return usage.Error{Err: err}
	}
	return err
}

func (a *app) setSecrets(config *monitor.Config, f secretFlags) error {
	if config.Demo {
		config.Secrets = &secret.Keyring{}
		config.Secrets.Add(secret.Secret{Value: sender.TestSecret, Source: "the demo"})
		return nil
	}
	var err error
	warn := func(notice string) { config.Status.Notify(status.Warning, notice) }
	config.Secrets, config.SecretFiles, err = a.loadSecrets(f, warn)
	return err
}

func (a *app) printNotices(reporter *status.Reporter) {
	_, notices := reporter.Read()
	for _, n := range notices {
		a.Notice(n.Text)
	}
}

// followNotices writes notices to stderr until ctx ends, and then the last of them.
func (a *app) followNotices(ctx context.Context, reporter *status.Reporter) {
	for stopping := false; !stopping; {
		select {
		case <-reporter.Changed():
		case <-ctx.Done():
			stopping = true
		}
		a.printNotices(reporter)
	}
}

func tuneRuntime() {
	// A flood of bad requests can keep two threads busy, one diagnosing and one decompressing. With a third thread,
	// good deliveries are answered several times sooner in BenchmarkBesieged.
	if n := runtime.GOMAXPROCS(0); n <= 2 {
		runtime.GOMAXPROCS(n + 1)
	}
	// The heap is small, so it is collected often. A little more memory takes up to a tenth off the p99 in
	// BenchmarkIngest.
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(150)
	}
}
