package value

import (
	"reflect"
	"runtime"
	"strings"
	"testing"
	"time"
)

func TestBoxedValuesEqualToGoAndStayAsTheyAre(t *testing.T) {
	zone := time.FixedZone("east", 3600)
	var boxer Boxer
	var got, want []any
	for i := range int64(400) {
		at := time.Unix(i*100_000, i)
		for _, v := range []Value{
			{}, NewBool(i%2 == 0), NewInt(i << 20), NewFloat(float64(i) / 3), NewDecimal(i, 2), NewText(strings.Repeat("x", int(i))),
			NewBytes([]byte{byte(i)}), NewUUID([16]byte{byte(i)}), newDate(i), NewTimestamp(at), NewTimestampTZ(at), NewTime(i),
		} {
			typ := TypeOf(v.Kind())
			got, want = append(got, boxer.ToGo(v, &typ, zone)), append(want, ToGo(v.Clone(), typ, zone))
		}
	}
	runtime.GC()
	for i := range got {
		if !reflect.DeepEqual(got[i], want[i]) {
			t.Fatalf("boxed %#v, want %#v", got[i], want[i])
		}
	}
}
