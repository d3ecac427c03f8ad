package sqlerr

import (
	"iter"
	"strings"
)

// Suggest hints at the candidate that name is most likely a misspelling of, if any is close, and returns e.
func Suggest(e *Error, name string, candidates iter.Seq[string]) *Error {
	typed := []rune(strings.ToLower(name))
	best, bestDistance := "", min(len(typed)/3, 3)+1
	for candidate := range candidates {
		meant := []rune(strings.ToLower(candidate))
		if max(len(typed)-len(meant), len(meant)-len(typed)) > bestDistance {
			continue
		}
		d := editDistance(typed, meant)
		if d > 0 && (d < bestDistance || d == bestDistance && candidate < best) {
			best, bestDistance = candidate, d
		}
	}
	if best == "" {
		return e
	}
	return Hinted(e, "did you mean %q?", best)
}

// Names yields a name for each item, as candidates for Suggest.
func Names[T any](items []T, name func(T) string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, item := range items {
			if !yield(name(item)) {
				return
			}
		}
	}
}

// editDistance counts insertions, deletions, replacements and swaps of neighbours.
func editDistance(a, b []rune) int {
	twoBack, oneBack, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range oneBack {
		oneBack[j] = j
	}
	for i := range a {
		row[0] = i + 1
		for j := range b {
			replace := oneBack[j]
			if a[i] != b[j] {
				replace++
			}
			row[j+1] = min(replace, row[j]+1, oneBack[j+1]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], twoBack[j-1]+1)
			}
		}
		twoBack, oneBack, row = oneBack, row, twoBack
	}
	return oneBack[len(b)]
}
