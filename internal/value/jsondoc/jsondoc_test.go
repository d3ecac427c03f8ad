package jsondoc

import (
	"encoding/json"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

func TestDepthLimit(t *testing.T) {
	nested := func(depth int) string { return strings.Repeat("[", depth) + strings.Repeat("]", depth) }
	deepest, err := Parse(nested(maxDepth))
	if err != nil || deepest.Normalize() != nil {
		t.Fatal("the greatest depth was refused: ", err)
	}
	wrapped := Node{Kind: Array, Items: []Node{deepest}}
	for _, err := range []error{Validate(nested(maxDepth + 1)), wrapped.Normalize()} {
		if !sqlerr.Is(err, sqlerr.StatementTooComplex) {
			t.Errorf("too deep: %v", err)
		}
	}
}

// Validation must agree with encoding/json, the scanner with the tree, and the normal form with itself.
func FuzzDocument(f *testing.F) {
	for _, seed := range []string{
		` { "a" : [1 , {"b":"]\"}"} ] , "\u0061" : null } `, `[ ]`, `{ }`, `[[],{},"",-0.5e+3,true]`, `"\ud83d\ude00\n"`,
		`"\ud83d"`, `[1,]`, `{"a":}`, `01`, "1\x00", `"\u+123"`,
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		err := Validate(text)
		if !utf8.ValidString(text) || sqlerr.Is(err, sqlerr.StatementTooComplex) {
			return
		}
		if (err == nil) != json.Valid([]byte(text)) {
			t.Fatalf("Validate(%q) = %v", text, err)
		}
		root, err := Parse(text)
		if err != nil {
			return
		}
		checkScanner(t, text, &root)
		if normal, err := Normal(text); err == nil {
			if again, err := Normal(normal); again != normal || !json.Valid([]byte(normal)) {
				t.Fatalf("%q became %q, %v", normal, again, err)
			}
		}
	})
}

func checkScanner(t *testing.T, text string, n *Node) {
	count := 0
	for key, raw := range Children(text) {
		want := n.Items[count].Raw
		found, _ := Element(text, count-len(n.Items))
		if n.Kind == Object {
			found, _ = Member(text, key)
			want = n.Member(n.Keys[count]).Raw
		}
		if raw != n.Items[count].Raw || found != want {
			t.Fatalf("child %d of %q is %q, and found as %q", count, text, raw, found)
		}
		checkScanner(t, raw, &n.Items[count])
		count++
	}
	if _, ok := Element(text, count); ok || count != len(n.Items) || KindOf(text) != n.Kind {
		t.Fatalf("%q scans as %s with %d children", text, KindOf(text), count)
	}
	var content string
	if n.Kind == String && (json.Unmarshal([]byte(text), &content) != nil || content != Unquote(text)) {
		t.Fatalf("%q unquotes to %q, want %q", text, Unquote(text), content)
	}
}
