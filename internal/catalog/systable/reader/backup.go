package reader

import "time"

// Backup is a completed backup. Later ones have higher numbers.
type Backup struct {
	Number int
	Ended  time.Time
	Path   string
}
