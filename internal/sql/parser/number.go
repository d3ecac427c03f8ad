package parser

import (
	"math/big"
	"strings"

	"github.com/solidgo/solidgo/internal/sql/dialect"
)

func (s *Scanner) number() Token {
	if s.text[s.pos] == '0' {
		if t, ok := s.prefixedNumber(); ok {
			return t
		}
	}
	kind, end := Integer, s.groupsEnd(s.pos, isDigit)
	if s.at(end) == '.' {
		kind, end = Decimal, s.groupsEnd(end+1, isDigit)
	}
	if s.at(end)|0x20 == 'e' {
		exponent := end + 1
		if c := s.at(exponent); c == '+' || c == '-' {
			exponent++
		}
		if isDigit(s.at(exponent)) {
			kind, end = Decimal, s.groupsEnd(exponent, isDigit)
		}
	}
	return s.emit(kind, end, strings.ReplaceAll(s.text[s.pos:end], "_", ""))
}

// groupsEnd passes digits, which single underscores may group.
func (s *Scanner) groupsEnd(i int, digit func(byte) bool) int {
	for digit(s.at(i)) {
		if i++; s.at(i) == '_' && digit(s.at(i+1)) {
			i++
		}
	}
	return i
}

// maxPrefixedDigits keeps the conversion of a number to decimal quick.
const maxPrefixedDigits = 4096

// prefixedNumber reads 0x1F, 0o17 or 0b11. The first is a binary string unless the dialect has StrictSyntax.
func (s *Scanner) prefixedNumber() (Token, bool) {
	base, start := 0, s.pos+2
	switch s.at(s.pos+1) | 0x20 {
	case 'x':
		base = 16
	case 'o':
		base = 8
	case 'b':
		base = 2
	}
	if base == 0 || !isHexDigit(s.at(start)) {
		return Token{}, false
	}
	end := s.groupsEnd(start, isHexDigit)
	digits := strings.ReplaceAll(s.text[start:end], "_", "")
	if base == 16 && !s.dialect.Has(dialect.StrictSyntax) {
		return s.emit(Hex, end, "0"[:len(digits)%2]+digits), true
	}
	if len(digits) > maxPrefixedDigits {
		return s.emit(Invalid, end, "the number is too long"), true
	}
	n, ok := new(big.Int).SetString(digits, base)
	if !ok {
		return Token{}, false
	}
	return s.emit(Integer, end, n.String()), true
}
