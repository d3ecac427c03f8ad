package system

import (
	"context"
	"testing"
	"time"

	"github.com/solidgo/solidgo/internal/testing/dbtest"
)

// BenchmarkCancellation reports the longest that a statement went on after its context had ended.
func BenchmarkCancellation(b *testing.B) {
	db := dbtest.Open(b, ":memory:", dbtest.Numbers,
		"CREATE PROCEDURE spin BEGIN DECLARE n INT; n := 0; WHILE n >= 0 LOOP n := 1 - n; END LOOP END",
		"CREATE EVENT never",
		"CREATE PROCEDURE await BEGIN WAIT EVENT WHEN never BEGIN RETURN; END EVENT END WAIT END")
	for name, text := range map[string]string{
		"loop":  "CALL spin",
		"event": "CALL await",
		"query": "SELECT count(*) FROM t a, t b, t c, t d WHERE a.n + b.n + c.n + d.n < 0",
	} {
		b.Run(name, func(b *testing.B) {
			var longest time.Duration
			for b.Loop() {
				deadline := time.Now().Add(20 * time.Millisecond)
				ctx, cancel := context.WithDeadline(b.Context(), deadline)
				_, err := db.ExecContext(ctx, text)
				longest = max(longest, time.Since(deadline))
				cancel()
				dbtest.ExpectCode(b, err, "57014")
			}
			b.ReportMetric(longest.Seconds()*1000, "longest-ms")
		})
	}
}
