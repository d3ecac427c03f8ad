//go:build unix

package postgres

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

const templatesPerSeed = 100

// TestRandomTemplates compares to_char, to_date, to_timestamp and to_number.
func TestRandomTemplates(t *testing.T) {
	t.Parallel()
	both := newPair(t)
	for seed := range *seeds {
		g := templateGenerator{rand.New(rand.NewPCG(seed, 0))}
		both.setZone(g.pick("UTC", "America/New_York", "Asia/Kolkata", "America/St_Johns", "Europe/Amsterdam"))
		for range templatesPerSeed {
			both.compare(fmt.Sprintf("to_char(%s, '%s')", g.timestamp(), g.timeTemplate(dateFields, isoFields, clockFields, outputFields)))
			both.compare(fmt.Sprintf("to_char(%s, '%s')", g.interval(), g.timeTemplate(intervalFields, clockFields)))

			template := g.readableTimeTemplate()
			if text, ok := both.compare(fmt.Sprintf("to_char(%s, '%s')", g.timestamp(), template)); ok {
				both.compare(fmt.Sprintf("%s('%s', '%s')", g.pick("to_timestamp", "to_timestamp", "to_date"), g.disturb(text), template))
			}

			template = g.numberTemplate()
			if text, ok := both.compare(fmt.Sprintf("to_char(%s, '%s')", g.number(), template)); ok {
				both.compare(fmt.Sprintf("to_number('%s', '%s')", g.disturb(text), template))
			}
		}
	}
}

const (
	dateFields     = "YYYY YYY YY Y Y,YYY MM MONTH Month Mon MON RM WW W DDD DD D"
	isoFields      = "IYYY IYY IY I IW IDDD ID"
	clockFields    = "HH24 HH12 HH MI SS SSSS SSSSS MS US FF1 FF2 FF3 FF4 FF5 FF6 AM P.M."
	commonFields   = "CC Q J Day DAY Dy DY AD B.C. TZH TZM"
	outputFields   = commonFields + " TZ OF FX"
	intervalFields = "YYYY YYY YY Y Y,YYY CC Q MM RM WW W DDD DD"
)

type templateGenerator struct{ *rand.Rand }

func (g templateGenerator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

// sometimes returns one of the choices once in n times, and else nothing.
func (g templateGenerator) sometimes(n int, choices ...string) string {
	if g.IntN(n) > 0 {
		return ""
	}
	return g.pick(choices...)
}

func (g templateGenerator) timestamp() string {
	t := time.Date(1850+g.IntN(300), 1, 1+g.IntN(366), 0, 0, g.IntN(86400), 1000*g.IntN(1e6), time.UTC)
	if g.IntN(4) == 0 {
		t = time.Date(t.Year()/20*20, 1, g.IntN(8)-3, 12*g.IntN(2), 0, 0, 0, time.UTC)
	}
	return fmt.Sprintf("%s '%s'", g.pick("timestamp", "timestamptz"), t.Format("2006-01-02 15:04:05.999999"))
}

func (g templateGenerator) interval() string {
	part := func(limit int) int { return (g.IntN(2*limit) - limit) / (1 + g.IntN(2)*g.IntN(limit)) }
	return fmt.Sprintf("interval '%+d months %+d days %+d seconds %+d us'", part(3000), part(400), part(400000), part(999999))
}

// field returns one of the keywords in the lists, with modifiers and a separator.
func (g templateGenerator) field(lists ...string) string {
	word := g.pick(strings.Fields(strings.Join(lists, " "))...)
	if g.IntN(6) == 0 {
		word = strings.ToLower(word)
	}
	return g.sometimes(6, "FM", "fm", "TM") + word + g.sometimes(10, "TH", "th", "SP") +
		g.pick(" ", " ", " ", "-", "-", "/", ":", ".", ", ", "  ", " - ", `"T"`, `" at "`, `"ż"`, `\"`, "x", "_", `""`, `""`)
}

func (g templateGenerator) timeTemplate(lists ...string) (template string) {
	for range 1 + g.IntN(4) {
		template += g.field(lists...)
	}
	return template
}

// readableTimeTemplate starts with a year, without which PostgreSQL gives 1 BC, and keeps to one calendar.
func (g templateGenerator) readableTimeTemplate() string {
	year, calendar := "YYYY YYYY YYY YY Y Y,YYY", dateFields
	if g.IntN(4) == 0 {
		year, calendar = "IYYY IYYY IYY IY I", isoFields
	}
	return g.sometimes(8, "FX", "FX ") + g.field(year) + g.timeTemplate(calendar, calendar, clockFields, commonFields)
}

// disturb sometimes drops, adds or replaces a character, or cuts the text short.
func (g templateGenerator) disturb(text string) string {
	runes := []rune(text)
	for len(runes) > 0 && g.IntN(2) == 0 {
		at := g.IntN(len(runes))
		rest := g.pick(string(runes[at:]), string(runes[at+1:]), string(runes[at+1:]), "")
		runes = []rune(string(runes[:at]) + g.pick("", "", " ", " ", "  ", "-", "+", ",", ".", "0", "7", "x") + rest)
	}
	return string(runes)
}

func (g templateGenerator) digits(alphabet string, most int) string {
	digits := make([]byte, g.IntN(most+1))
	for i := range digits {
		digits[i] = alphabet[g.IntN(len(alphabet))]
	}
	return string(digits)
}

func (g templateGenerator) number() string {
	if g.IntN(40) == 0 {
		return fmt.Sprintf("'%s'::%s", g.pick("NaN", "Infinity", "-Infinity", "-0", "1e20", "1e-20"), g.pick("float4", "float8"))
	}
	const alphabet = "0001234556789"
	whole := g.sometimes(3, "-") + "0" + g.digits(alphabet, 5)
	if g.IntN(4) == 0 {
		return fmt.Sprintf("'%s'::%s", whole, g.pick("int4", "int8"))
	}
	return fmt.Sprintf("'%s.%s'::%s", whole, g.digits(alphabet, 5), g.pick("numeric", "numeric", "float4", "float8"))
}

func (g templateGenerator) numberTemplate() string {
	switch g.IntN(20) {
	case 0:
		return g.sometimes(2, "FM") + g.pick("RN", "rn") + g.sometimes(3, `" AD"`)
	case 1:
		return "9" + g.sometimes(2, "."+g.digits("9", 6)) + "EEEE"
	}
	digits := g.digits("99990", 4) + g.sometimes(3, ",", "G", " ", "-") + g.digits("99990", 4)
	digits += g.pick("", "", "."+g.digits("990", 4), "D"+g.digits("990", 4), "."+g.digits("9990", 20), "V"+g.digits("9990", 3))
	sign := g.pick("%s", "%s", "%s", "S%s", "%sS", "MI%s", "%sMI", "PL%s", "%sPL", "SG%s", "%sSG", "%sPR")
	return g.sometimes(3, "FM") + g.sometimes(5, "L", "$", `"No. "`, "B", "C") + fmt.Sprintf(sign, digits) + g.sometimes(5, "th", "TH", "%", " L", `" kg"`)
}
