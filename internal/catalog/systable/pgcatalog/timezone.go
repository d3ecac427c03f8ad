package pgcatalog

import (
	"slices"
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/value"
)

func timeZoneViews() []reader.Table {
	return []reader.Table{
		{Name: "pg_timezone_names", Fill: fillZoneNames, Columns: `name abbrev utc_offset:interval is_dst:bool`},
		{Name: "pg_timezone_abbrevs", Fill: fillZoneAbbreviations, Columns: `abbrev utc_offset:interval is_dst:bool`},
	}
}

func fillZoneNames(r *reader.Reader) {
	now := time.Now()
	for name, zone := range value.NamedZones() {
		local := now.In(zone)
		abbreviation, _ := local.Zone()
		r.Add().Text("name", name).Text("abbrev", abbreviation).Set("utc_offset", offsetOf(local)).Bool("is_dst", local.IsDST())
	}
}

// summerAbbreviations are those of a fixed offset that stand for daylight-saving time.
const summerAbbreviations = `acdt acsst adt aedt aesst akdt almst awsst azost bdst brst bst cadt cdt cest cetdst chadt clst edt eest
	eetdst egst fjst fnst idt kdt kgst mdt mest mesz metdst msd must ndt nzdt pdt pkst pmdt pyst sadt ulast uyst uzst wadt wdt wetdst
	wgst yekst`

func fillZoneAbbreviations(r *reader.Reader) {
	now, summer := time.Now(), strings.Fields(summerAbbreviations)
	for name, zone := range value.AbbreviatedZones() {
		local := now.In(zone)
		r.Add().Text("abbrev", strings.ToUpper(name)).Set("utc_offset", offsetOf(local)).Bool("is_dst", local.IsDST() || slices.Contains(summer, name))
	}
}

func offsetOf(local time.Time) value.Value {
	_, seconds := local.Zone()
	return value.NewInterval(value.Span{Nanos: int64(seconds) * int64(time.Second)})
}
