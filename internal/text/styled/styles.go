package styled

// The styles that the UI and the commands share.
var (
	Normal   = Style{}
	Strong   = Style{Bold: true}
	Quiet    = Style{Color: Muted}
	Accented = Style{Color: Accent}
	Heading  = Style{Color: Accent, Bold: true}
	Success  = Style{Color: Good}
	Warning  = Style{Color: Warn}
	Failure  = Style{Color: Bad}

	Matched      = Style{Color: Warn, Reverse: true}
	CurrentMatch = Style{Color: Accent, Reverse: true, Bold: true, Underline: true}
)
