package value

import (
	"slices"
	"strings"
	"time"
)

// fixedAbbreviations lists, by minutes east of UTC, the abbreviations that PostgreSQL reads as one offset.
var fixedAbbreviations = map[int]string{
	-600: "hst taht",
	-570: "mart",
	-540: "akst gamt",
	-480: "akdt pst",
	-420: "mst pdt",
	-360: "cst galt mdt",
	-300: "act cdt cot est pet",
	-240: "amt ast bot edt",
	-210: "nft nst",
	-180: "adt bra brt clst gft pmst pyst uyt wgt",
	-150: "ndt",
	-120: "brst fnt pmdt uyst wgst",
	-60:  "azot egt fnst",
	0:    "azost egst gmt uct ut utc wet z zulu",
	60:   "bst cet met mez wat wetdst",
	120:  "bdst cest cetdst eet ist mest mesz metdst sast",
	180:  "eat eest eetdst fet idt",
	210:  "irt",
	240:  "msd mut ret sct",
	270:  "aft",
	300:  "must mvt pkt tft tjt uzt",
	345:  "npt",
	360:  "almt bdt btt kgst pkst uzst xjt yekst",
	390:  "mmt",
	420:  "almst cxt ict wast",
	480:  "awst bnt bort cct hkt myt pht wadt",
	525:  "acwst",
	540:  "awsst jayt jst kst pwt ulast wdt",
	570:  "acst cast",
	600:  "aest chut ddut kdt ligt mpt pgt trut yapt",
	630:  "acdt acsst cadt lhst sadt",
	660:  "aedt aesst pont vut",
	720:  "fjt gilt mht nzst nzt tvt wakt wft",
	765:  "chast",
	780:  "fjst nzdt tot",
	825:  "chadt",
}

// regionalAbbreviations lists, by zone, the abbreviations whose offset has changed over the years.
// Each means the zone's local time, as the zone database tells none of them apart.
var regionalAbbreviations = map[string]string{
	"America/Argentina/Buenos_Aires": "arst art",
	"America/Asuncion":               "pyt",
	"America/Caracas":                "vet",
	"America/Guyana":                 "gyt",
	"America/Santiago":               "clt",
	"Antarctica/Davis":               "davt",
	"Antarctica/Mawson":              "mawt",
	"Asia/Anadyr":                    "anast anat",
	"Asia/Ashgabat":                  "tmt",
	"Asia/Baku":                      "azst azt",
	"Asia/Bishkek":                   "kgt",
	"Asia/Colombo":                   "lkt",
	"Asia/Irkutsk":                   "irkst irkt",
	"Asia/Kamchatka":                 "petst pett",
	"Asia/Krasnoyarsk":               "krast krat",
	"Asia/Magadan":                   "magst magt",
	"Asia/Novosibirsk":               "novst novt",
	"Asia/Omsk":                      "omsst omst",
	"Asia/Singapore":                 "sgt",
	"Asia/Tbilisi":                   "gest get",
	"Asia/Ulaanbaatar":               "ulat",
	"Asia/Vladivostok":               "vlast vlat",
	"Asia/Yakutsk":                   "yakst yakt",
	"Asia/Yekaterinburg":             "yekt",
	"Asia/Yerevan":                   "amst",
	"Atlantic/Stanley":               "fkst fkt",
	"Australia/Lord_Howe":            "lhdt",
	"Europe/Volgograd":               "volt",
	"Indian/Chagos":                  "iot",
	"Pacific/Easter":                 "easst east",
	"Pacific/Fakaofo":                "tkt",
	"Pacific/Kiritimati":             "lint",
	"Pacific/Kosrae":                 "kost",
	"Pacific/Niue":                   "nut",
	"Pacific/Rarotonga":              "ckt",
}

// moscowStandardTime returns the zone of MSK, which was four hours ahead of UTC from 2011 to 2014
// and three before and since. Unlike Europe/Moscow it has no summer time, which is MSD.
func moscowStandardTime() *time.Location {
	return buildZone("MSK", 3*3600, "",
		zoneChange{time.Date(2011, time.March, 26, 23, 0, 0, 0, time.UTC), 4 * 3600},
		zoneChange{time.Date(2014, time.October, 25, 22, 0, 0, 0, time.UTC), 3 * 3600})
}

// abbreviatedZone returns the zone of an abbreviation in lower case, or nil.
func abbreviatedZone(folded string) *time.Location {
	lists := func(list string) bool {
		return strings.Contains(list, folded) && slices.Contains(strings.Fields(list), folded)
	}
	if folded == "msk" {
		return moscowStandardTime()
	}
	for minutes, list := range fixedAbbreviations {
		if lists(list) {
			return fixedZone(strings.ToUpper(folded), 60*minutes)
		}
	}
	for name, list := range regionalAbbreviations {
		if lists(list) {
			return namedZone(name)
		}
	}
	return nil
}
