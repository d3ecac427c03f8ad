package tpch

import "strings"

var (
	regions = []string{"AFRICA", "AMERICA", "ASIA", "EUROPE", "MIDDLE EAST"}
	nations = []struct {
		name   string
		region int
	}{
		{"ALGERIA", 0}, {"ARGENTINA", 1}, {"BRAZIL", 1}, {"CANADA", 1}, {"EGYPT", 4},
		{"ETHIOPIA", 0}, {"FRANCE", 3}, {"GERMANY", 3}, {"INDIA", 2}, {"INDONESIA", 2},
		{"IRAN", 4}, {"IRAQ", 4}, {"JAPAN", 2}, {"JORDAN", 4}, {"KENYA", 0},
		{"MOROCCO", 0}, {"MOZAMBIQUE", 0}, {"PERU", 1}, {"CHINA", 2}, {"ROMANIA", 3},
		{"SAUDI ARABIA", 4}, {"VIETNAM", 2}, {"RUSSIA", 3}, {"UNITED KINGDOM", 3}, {"UNITED STATES", 1},
	}

	segments     = []string{"AUTOMOBILE", "BUILDING", "FURNITURE", "HOUSEHOLD", "MACHINERY"}
	priorities   = []string{"1-URGENT", "2-HIGH", "3-MEDIUM", "4-NOT SPECIFIED", "5-LOW"}
	instructions = []string{"COLLECT COD", "DELIVER IN PERSON", "NONE", "TAKE BACK RETURN"}
	shipModes    = []string{"AIR", "FOB", "MAIL", "RAIL", "REG AIR", "SHIP", "TRUCK"}

	grades         = strings.Fields("ECONOMY LARGE MEDIUM PROMO SMALL STANDARD")
	finishes       = strings.Fields("ANODIZED BRUSHED BURNISHED PLATED POLISHED")
	metals         = strings.Fields("BRASS COPPER NICKEL STEEL TIN")
	containerSizes = strings.Fields("JUMBO LG MED SM WRAP")
	containerKinds = strings.Fields("BAG BOX CAN CASE DRUM JAR PACK PKG")

	// A part is named by five of 92 colours, which sets how many the queries' patterns match.
	colours = strings.Fields(`amber apricot aqua ash azure beige berry black blue blush bone brick bronze brown buff canary
		carmine cedar cherry chestnut cinnamon clay cobalt cocoa coffee copper coral cream crimson cyan denim ebony
		emerald fawn fern flax forest garnet ginger gold graphite green grey hazel honey indigo ink ivory jade khaki
		lavender lemon lilac lime magenta mahogany maroon mauve mint moss mustard navy ochre olive onyx orange orchid
		peach pearl pine pink plum purple red rose ruby rust saffron sage salmon sand scarlet sepia silver slate tan
		taupe teal umber violet white yellow`)

	commentWords = strings.Fields(`special requests accounts arrive before the after late early crates pallets invoices
		await review at dock gate under seal with care fragile heavy loads move slowly north south through customs
		signed twice by night shift balance remains open until audit ends labels missing from some cartons`)
)
