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
		prefix, _ := LikePrefix(source, DefaultEscape)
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
		shape                   Shape
	}{
		{"", `\`, "", Exact},
		{"abc", `\`, "abc", Exact},
		{"abc%%", `\`, "abc", Prefix},
		{"%", `\`, "", Prefix},
		{"a#%b%", "#", "a%b", Prefix},
		{`a\%`, "", `a\`, Prefix},
		{"ab_%", `\`, "ab", General},
		{"ab%c", `\`, "ab", General},
		{"%abc", `\`, "", General},
		{"%abc%", `\`, "", General},
		{`ab\`, `\`, "ab", General},
		{"abc", "too long", "", General},
	} {
		if prefix, shape := LikePrefix(c.pattern, c.escape); prefix != c.prefix || shape != c.shape {
			t.Errorf("LikePrefix(%q, %q) = %q, %d, want %q, %d", c.pattern, c.escape, prefix, shape, c.prefix, c.shape)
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
