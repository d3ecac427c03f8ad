package pattern

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
)

func randomText(random *rand.Rand, parts ...string) []string {
	text := make([]string, random.IntN(7))
	for i := range text {
		text[i] = parts[random.IntN(len(parts))]
	}
	return text
}

func TestLikeAgreesWithRegexp(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	meaning := map[string]string{"a": "a", "A": "A", "ż": "ż", "%": ".*", "_": ".", `\%`: "%", `\a`: "a"}
	for range 3000 {
		parts := randomText(random, "a", "a", "A", "ż", "%", "%", "_", `\%`, `\a`)
		source, expression, fold := strings.Join(parts, ""), "^", random.IntN(2) == 0
		for _, part := range parts {
			expression += meaning[part]
		}
		if fold {
			expression = "(?i)" + expression
		}
		oracle := regexp.MustCompile(expression + "$")
		like, err := CompileLike(source, DefaultEscape, fold)
		if err != nil {
			t.Fatal(err)
		}
		prefix := LikePrefix(source, DefaultEscape)
		for range 30 {
			s := strings.Join(randomText(random, "a", "a", "A", "ż", "Ż", "%"), "")
			got, err := like.Match(t.Context(), s)
			if err != nil || got != oracle.MatchString(s) {
				t.Fatalf("%q LIKE %q (fold %v) = %v, %v", s, source, fold, got, err)
			}
			if got && !fold && !strings.HasPrefix(s, prefix) {
				t.Fatalf("%q matches %q but lacks its prefix %q", s, source, prefix)
			}
		}
	}
}

func TestLikePrefix(t *testing.T) {
	for _, c := range []struct {
		pattern, escape, prefix string
	}{
		{"", `\`, ""},
		{"abc", `\`, "abc"},
		{"abc%%", `\`, "abc"},
		{"%", `\`, ""},
		{"a#%b%", "#", "a%b"},
		{`a\%`, "", `a\`},
		{"ab_%", `\`, "ab"},
		{"ab%c", `\`, "ab"},
		{"%abc", `\`, ""},
		{"%abc%", `\`, ""},
		{`ab\`, `\`, "ab"},
		{"abc", "too long", ""},
	} {
		if prefix := LikePrefix(c.pattern, c.escape); prefix != c.prefix {
			t.Errorf("LikePrefix(%q, %q) = %q, want %q", c.pattern, c.escape, prefix, c.prefix)
		}
	}
}

func BenchmarkLike(b *testing.B) {
	const text = "carefully final deposits detect slyly special requests again"
	for _, source := range []string{"careful%", "%again", "%special%", "%special%requests%", "%s_yly%"} {
		like, err := CompileLike(source, DefaultEscape, false)
		if err != nil {
			b.Fatal(err)
		}
		b.Run(source, func(b *testing.B) {
			for b.Loop() {
				if matched, _ := like.Match(b.Context(), text); !matched {
					b.Fatal("no match")
				}
			}
		})
	}
}
