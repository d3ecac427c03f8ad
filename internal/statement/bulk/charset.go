package bulk

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// charset is an encoding of one byte to a character, which differs from Latin-1 in a few places.
type charset struct {
	name  string
	first byte   // the first of them
	runes []rune // from there on; utf8.RuneError where a byte has no meaning
}

var (
	latin1  = &charset{name: "LATIN1"}
	latin9  = &charset{"LATIN9", 0xa4, []rune("€¥Š§š©ª«¬\u00ad®¯°±²³Žµ¶·ž¹º»ŒœŸ")}
	win1252 = &charset{"WIN1252", 0x80, []rune("€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ")}
)

// charsetNamed returns nil for UTF-8.
func charsetNamed(name string) (*charset, error) {
	key := strings.NewReplacer("-", "", "_", "").Replace(strings.ToLower(name))
	switch key {
	case "utf8", "unicode", "sqlascii":
		return nil, nil
	case "latin1", "iso88591":
		return latin1, nil
	case "latin9", "iso885915":
		return latin9, nil
	case "win1252", "windows1252":
		return win1252, nil
	}
	err := sqlerr.New(sqlerr.InvalidParameterValue, `argument to option "encoding" must be a valid encoding name`)
	for _, family := range strings.Fields("latin iso8859 win euc koi8 sjis shiftjis big5 gb uhc johab mule") {
		if strings.HasPrefix(key, family) {
			err = sqlerr.Unsupported("COPY in the encoding %q", name)
		}
	}
	return nil, sqlerr.Hinted(err, "use UTF8, LATIN1, LATIN9 or WIN1252")
}

func (c *charset) runeOf(b byte) rune {
	if i := int(b) - int(c.first); 0 <= i && i < len(c.runes) {
		return c.runes[i]
	}
	return rune(b)
}

// decode appends the UTF-8 of encoded text.
func (c *charset) decode(dst, encoded []byte) ([]byte, error) {
	for _, b := range encoded {
		r := c.runeOf(b)
		if r == utf8.RuneError {
			return nil, sqlerr.New(sqlerr.UntranslatableCharacter, `character with byte sequence 0x%02x in encoding %q has no equivalent in encoding "UTF8"`, b, c.name)
		}
		dst = utf8.AppendRune(dst, r)
	}
	return dst, nil
}

// encode turns UTF-8 into the encoding, in place.
func (c *charset) encode(text []byte) ([]byte, error) {
	encoded := text[:0]
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		b := byte(r)
		if c.runeOf(b) != r {
			b = c.first + byte(slices.Index(c.runes, r))
		}
		if c.runeOf(b) != r || r == utf8.RuneError {
			return nil, sqlerr.New(sqlerr.UntranslatableCharacter, "character %q has no equivalent in encoding %q", r, c.name)
		}
		encoded, text = append(encoded, b), text[size:]
	}
	return encoded, nil
}
