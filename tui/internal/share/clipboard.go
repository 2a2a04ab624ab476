package share

import (
	"fmt"
	"strings"

	"github.com/fizztap/fizztap/tui/internal/desktop"
	"github.com/fizztap/fizztap/tui/internal/message"
)

// describeCopy says only what is known to have happened.
func describeCopy(request message.Copy, copied desktop.Copied) message.Notice {
	var places []string
	if copied.System {
		places = append(places, "the clipboard")
	}
	if copied.Tmux {
		places = append(places, "tmux's buffer")
	}
	var text string
	switch {
	case len(places) > 0:
		text = fmt.Sprintf("Copied %s to %s.", request.What, strings.Join(places, " and "))
		if !copied.System && copied.Terminal {
			text += " Also sent to the terminal (OSC 52)."
		}
	case copied.Terminal:
		text = fmt.Sprintf("Sent %s to the terminal's clipboard (OSC 52), which does not confirm.", request.What)
	default:
		return message.Failure(fmt.Sprintf("No clipboard took %s. %s", request.What, request.Instead))
	}
	if request.Caution != "" {
		return message.Warning(text + " " + request.Caution)
	}
	if copied.NotText {
		return message.Warning(text + " It is not plain text, so a paste may alter it. " + request.Instead)
	}
	return message.Info(text)
}
