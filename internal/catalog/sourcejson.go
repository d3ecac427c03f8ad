package catalog

import "encoding/json"

// UnmarshalJSON takes a source that does not say whether it is the first release's for one that is.
func (s *Source) UnmarshalJSON(data []byte) error {
	type members Source
	s.FirstRelease = true
	return json.Unmarshal(data, (*members)(s))
}
