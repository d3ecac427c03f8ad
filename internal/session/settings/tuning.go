package settings

import (
	"math"
	"strconv"
	"strings"
)

// These are the settings of solidDB's SET SQL. For a number, 0 is the default.

func count(name string, field func(*Settings) *int) definition {
	return definition{
		get: func(s *Settings) string { return strconv.Itoa(*field(s)) },
		set: func(s *Settings, text string) error {
			n, err := strconv.ParseUint(text, 10, 31)
			if err != nil {
				return invalid(name, text, "a whole number that is not negative, or DEFAULT")
			}
			*field(s) = int(n)
			return nil
		},
	}
}

// convertOrsToUnions is "no", "yes", or "yes, n" for conditions of at most n ORs.
var convertOrsToUnions = definition{
	get: func(s *Settings) string {
		switch s.MaxUnionArms {
		case 0:
			return "yes"
		case 1:
			return "no"
		}
		return "yes, " + strconv.Itoa(int(s.MaxUnionArms)-1)
	},
	set: func(s *Settings, text string) error {
		word, limit, limited := strings.Cut(text, ",")
		on, err := parseFlag("convertorstounions", word)
		ors, badLimit := strconv.ParseUint(strings.TrimSpace(limit), 10, 31)
		switch {
		case err != nil || limited && (badLimit != nil || !on):
			return invalid("convertorstounions", text, "YES, YES COUNT n, NO or DEFAULT")
		case limited:
			s.MaxUnionArms = int32(min(ors+1, math.MaxInt32))
		case on:
			s.MaxUnionArms = 0
		default:
			s.MaxUnionArms = 1
		}
		return nil
	},
}
