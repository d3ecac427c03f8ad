package shell

import (
	"fmt"
	"io"
	"strings"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/output"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/script"
	"github.com/solidgo/solidgo/internal/session/notice"
)

func describeNotice(w io.Writer, name string, item script.Item, n notice.Notice) {
	fmt.Fprintln(w, output.Escape(placeOf(name, item.Line, 0)+strings.ToLower(n.Severity)+": "+n.Message))
	printDetails(w, [][2]string{{"detail", n.Detail}, {"hint", n.Hint}})
}

// showNotifications prints those that have come as messages, so that they do not get among the results.
func (s *Shell) showNotifications() {
	taken, err := s.Conn.Notifications()
	for _, n := range taken {
		payload := ""
		if n.Payload != "" {
			payload = fmt.Sprintf(": %q", n.Payload)
		}
		fmt.Fprintf(s.Messages, "notification on %q from connection %d%s\n", n.Channel, n.Sender, payload)
	}
	if err != nil {
		Report(s.Messages, "", err)
	}
}
