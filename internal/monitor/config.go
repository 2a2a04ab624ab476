package monitor

import (
	"time"

	"github.com/fizztap/fizztap/internal/fizzy"
	"github.com/fizztap/fizztap/internal/forward"
	"github.com/fizztap/fizztap/internal/history/filter"
	"github.com/fizztap/fizztap/internal/sender"
	"github.com/fizztap/fizztap/internal/sender/secret"
	"github.com/fizztap/fizztap/internal/status"
)

// Config is all that a monitor needs to start. History, Secrets and Status are required.
type Config struct {
	History string // the file's name
	// HistoryArgs are the flags that chose History, for the commands that notices suggest.
	HistoryArgs []string
	Secrets     *secret.Keyring
	Status      *status.Reporter
	Senders     sender.Table
	// SecretFiles, if set, have been read into Secrets, and are read again when they change.
	SecretFiles *secret.Files
	ProjectFile string // where the settings came from, if anywhere; a change is only reported
	DataDir     string // for what outlives a history: known SSH hosts, and the installation's id
	// Demo plays made-up events, and uses a throwaway history in place of History.
	Demo bool

	Listen              string // HOST:PORT; empty for DefaultAddress
	MaxBody, MaxHistory int64  // zero for the defaults
	AcceptAll           bool
	Allow               []filter.Query // accept what matches as unchecked
	Answer              int            // in place of 200; zero for that
	AnswerAfter         time.Duration

	Forward Forwarding
	Passes  []forward.Pass // parts of the app that anyone may reach

	Tunnel    string // a kind, as for tunnel.Config
	PublicURL string

	Fizzy fizzy.Options
}

// Forwarding says how deliveries go to the user's app.
type Forwarding struct {
	Routes         []forward.Route
	Options        forward.Options
	SignWith       string
	Timeout        time.Duration // zero for the default
	All            bool          // also what failed verification
	Relay          bool          // the sender gets the app's answer
	ReportFailures bool          // give a notice for each answer that is not 2xx
	Resume         bool          // also what earlier runs left waiting
}

// DefaultMaxBody is a little more than GitHub's largest payload.
const DefaultMaxBody = 25 << 20
