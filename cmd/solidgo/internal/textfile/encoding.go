package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// marks are the byte-order marks. That of UTF-32 starts with that of UTF-16, and so comes first.
var marks = []struct {
	bytes, name string
	encoding    encoding.Encoding
}{
	{"\xef\xbb\xbf", "", nil},
	{"\xff\xfe\x00\x00", "utf-32", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", "utf-32", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", "utf-16", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", "utf-16", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

// notText describes, by how they start, the files that are given by mistake.
var notText = map[string]string{
	"PK\x03\x04":       "a ZIP archive or an Excel workbook; save the sheet as CSV",
	"\xd0\xcf\x11\xe0": "an Excel workbook; save the sheet as CSV",
	"\x1f\x8b":         "compressed; pipe it through gzip -d",
	"PGDMP":            "a pg_dump archive; make SQL of it with pg_restore -f",
}

// declaration is how pg_dump names its encoding, after nothing but comments and settings.
var declaration = regexp.MustCompile(`\A(?:(?:--.*|SET .*|\\.*|\r?)\n)*?SET client_encoding = '(\w+)';`)

// chooseEncoding returns nil for UTF-8.
func chooseEncoding(head []byte, name string) (encoding.Encoding, string, error) {
	for start, what := range notText {
		if bytes.HasPrefix(head, []byte(start)) {
			return nil, "", errors.New("the file is " + what)
		}
	}
	for _, mark := range marks {
		if bytes.HasPrefix(head, []byte(mark.bytes)) {
			return mark.encoding, mark.name, nil
		}
	}
	if name == "" {
		if match := declaration.FindSubmatch(head); match != nil {
			name = string(match[1])
		} else {
			name = unmarkedUTF16(head)
		}
	}
	return lookUp(strings.ToLower(name))
}

// unmarkedUTF16 knows UTF-16 by the zero halves of its ASCII characters.
func unmarkedUTF16(head []byte) string {
	// A whole first line of UTF-8 shows that the zeros after it are data.
	if line, rest, _ := bytes.Cut(head, []byte("\n")); len(line) > 0 && len(rest) > 0 && (rest[0] != 0 || len(line)%2 == 1) && utf8.Valid(line) && !bytes.Contains(line, []byte{0}) {
		return ""
	}
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch least := len(head) / 16; {
	case zeros[1] > least && zeros[0] <= zeros[1]/8:
		return "utf-16le"
	case zeros[0] > least && zeros[1] <= zeros[0]/8:
		return "utf-16be"
	}
	return ""
}

// aliases are the names that PostgreSQL and Windows have, and the registries lack.
var aliases = map[string]string{
	"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "cp874": "windows-874",
	"euc_jp": "euc-jp", "euc_kr": "euc-kr", "koi8r": "koi8-r", "koi8u": "koi8-u", "latin9": "iso-8859-15",
	"latin-1": "latin1", "macroman": "macintosh", "mac_roman": "macintosh", "mac-roman": "macintosh",
}

func lookUp(name string) (encoding.Encoding, string, error) {
	registered := name
	switch page, isWindows := strings.CutPrefix(name, "win12"); {
	case name == "", name == "utf8", name == "utf-8", name == "sql_ascii":
		return nil, "", nil
	case isWindows:
		registered = "windows-12" + page
	case aliases[name] != "":
		registered = aliases[name]
	}
	found, err := htmlindex.Get(registered)
	if err != nil {
		found, err = ianaindex.IANA.Encoding(registered)
	}
	if err != nil || found == nil {
		return nil, "", fmt.Errorf("unknown encoding %q; --encoding takes names such as windows-1252, iso-8859-2, cp850, shift_jis and utf-16le", name)
	}
	return found, name, nil
}
