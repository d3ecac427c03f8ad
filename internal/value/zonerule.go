package value

import (
	"encoding/binary"
	"regexp"
	"strings"
	"sync"
	"time"
)

// zoneChange is an instant at which a zone takes another offset, in seconds east of UTC.
type zoneChange struct {
	at     time.Time
	offset int
}

// buildZone returns a zone that starts at an offset, goes through the changes, and then follows
// a POSIX rule if there is one. Package time takes such a zone only as a file of the zone database (RFC 8536).
func buildZone(name string, offset int, rule string, changes ...zoneChange) *time.Location {
	var file []byte
	put := func(numbers ...int) {
		for _, n := range numbers {
			file = binary.BigEndian.AppendUint32(file, uint32(n))
		}
	}
	header := func(changes, offsets, nameBytes int) {
		file = append(file, "TZif2"...)
		file = append(file, make([]byte, 15)...)
		put(0, 0, 0, changes, offsets, nameBytes)
	}
	header(0, 0, 0) // of the 32-bit data, which is left out
	header(len(changes), len(changes)+1, len(name)+1)
	for _, change := range changes {
		file = binary.BigEndian.AppendUint64(file, uint64(change.at.Unix()))
	}
	for i := range changes {
		file = append(file, byte(i+1))
	}
	for _, change := range append([]zoneChange{{offset: offset}}, changes...) {
		put(change.offset)
		file = append(file, 0, 0) // standard time, under the one name
	}
	loc, _ := time.LoadLocationFromTZData(name, append(file, name+"\x00\n"+rule+"\n"...)) // the file is well formed
	return loc
}

// posixRule matches a zone in the form of the TZ variable, in upper case: <+03>-3, or CET-1CEST,M3.5.0,M10.5.0/3.
var posixRule = sync.OnceValue(func() *regexp.Regexp {
	const (
		name   = `(?:[A-Z]{3,10}|<[A-Z0-9+-]{3,10}>)`
		offset = `[+-]?(?:[01]?\d|2[0-3])(?::[0-5]\d){0,2}`
		day    = `,(?:M(?:[1-9]|1[0-2])\.[1-5]\.[0-6]|J?(?:[1-9]\d?|[12]\d\d|3[0-5]\d|36[0-5])|0)(?:/` + offset + `)?`
	)
	return regexp.MustCompile(`^` + name + offset + `(?:` + name + `(?:` + offset + `)?(?:` + day + day + `)?)?$`)
})

// ruleZone returns the zone of a POSIX rule, or nil.
func ruleZone(name string) *time.Location {
	rule := strings.ToUpper(name)
	if !strings.ContainsAny(rule, "0123456789") || !posixRule().MatchString(rule) {
		return nil
	}
	return buildZone(name, 0, rule)
}
