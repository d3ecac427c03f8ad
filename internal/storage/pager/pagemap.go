package pager

import (
	"iter"
	"slices"
)

const (
	// A map page is a checksum, four unused bytes, and the locations of consecutive ids.
	mapStart   = 8
	mapEntries = (PageSize - mapStart) / locationBytes

	// A root page is a checksum, the location of the next, and a part of the
	// root: the locations of the map pages, then the caller's blob.
	rootStart   = ChecksumBytes + locationBytes
	rootPayload = PageSize - rootStart
)

// image is a checkpoint. Once finished it never changes, and the next shares
// the map pages that it does not replace.
type image struct {
	header     header
	maps       []*mapPage // nil where no id is allocated
	rootPlaces []place
	blob       []byte
}

type mapPage struct {
	location location // zero until written
	entries  [mapEntries]location
}

func mapPagesFor(highest PageID) int { return (int(highest) + mapEntries - 1) / mapEntries }

func mapSlot(id PageID) (page, entry int) {
	return int((id - 1) / mapEntries), int((id - 1) % mapEntries)
}

func (m *image) locate(id PageID) location {
	if n, i := mapSlot(id); id != 0 && n < len(m.maps) && m.maps[n] != nil {
		return m.maps[n].entries[i]
	}
	return location{}
}

// successor starts the image that follows m.
func (m *image) successor(highest PageID, blob []byte) *image {
	next := &image{header: m.header, maps: make([]*mapPage, mapPagesFor(highest)), blob: slices.Clone(blob)}
	next.header.highest = highest
	copy(next.maps, m.maps)
	return next
}

// editMap returns a map page that is m's own and not yet written.
func (m *image) editMap(n int) *mapPage {
	if m.maps[n] == nil {
		m.maps[n] = &mapPage{}
	} else if m.maps[n].location.place != 0 {
		m.maps[n] = &mapPage{entries: m.maps[n].entries}
	}
	return m.maps[n]
}

func (m *image) set(id PageID, at location) {
	n, i := mapSlot(id)
	m.editMap(n).entries[i] = at
}

// pages yields every page of the image, the pager's own with id 0 and the root's without checksums.
func (m *image) pages() iter.Seq2[PageID, location] {
	return func(yield func(PageID, location) bool) {
		for _, at := range m.rootPlaces {
			if !yield(0, location{place: at}) {
				return
			}
		}
		for n, page := range m.maps {
			if page == nil {
				continue
			}
			if !yield(0, page.location) {
				return
			}
			for i, at := range &page.entries {
				if at.place != 0 && !yield(PageID(n*mapEntries+i+1), at) {
					return
				}
			}
		}
	}
}

// store passes the edited map pages and the root to put, which seals a page
// and gives it a place, and completes the header.
func (m *image) store(put func(*Buffer) (location, error)) (err error) {
	var data Buffer
	root := make([]byte, 0, len(m.maps)*locationBytes+len(m.blob))
	for n, page := range m.maps {
		if page == nil || page.location.place == 0 && page.entries == [mapEntries]location{} {
			m.maps[n], root = nil, location{}.appendTo(root)
			continue
		}
		if page.location.place == 0 {
			b := data[:mapStart]
			for _, at := range &page.entries {
				b = at.appendTo(b)
			}
			if page.location, err = put(&data); err != nil {
				return err
			}
		}
		root = page.location.appendTo(root)
	}
	root = append(root, m.blob...)

	// Last page first, since each holds the location of the next.
	m.header.root, m.header.rootBytes = location{}, uint64(len(root))
	for len(root) > 0 {
		start := (len(root) - 1) / rootPayload * rootPayload
		clear(data[:])
		copy(data[len(m.header.root.appendTo(data[:ChecksumBytes])):], root[start:])
		if m.header.root, err = put(&data); err != nil {
			return err
		}
		m.rootPlaces, root = append(m.rootPlaces, m.header.root.place), root[:start]
	}
	return nil
}

// readImage reads the root and the map that a header names.
func (d *disk) readImage(h header, fileBytes int64) (*image, error) {
	mapBytes := mapPagesFor(h.highest) * locationBytes
	if h.rootBytes < uint64(mapBytes) || h.rootBytes > uint64(fileBytes) {
		return nil, d.damaged("its length does not match its header")
	}
	m := &image{header: h, maps: make([]*mapPage, mapPagesFor(h.highest))}
	var data Buffer
	var root []byte
	for at := h.root; uint64(len(root)) < h.rootBytes; at = decodeLocation(data[ChecksumBytes:]) {
		if err := d.read(0, at, &data); err != nil {
			return nil, err
		}
		m.rootPlaces, root = append(m.rootPlaces, at.place), append(root, data[rootStart:]...)
	}
	m.blob = root[mapBytes:h.rootBytes]
	for n := range m.maps {
		at := decodeLocation(root[n*locationBytes:])
		if at.place == 0 {
			continue
		}
		if err := d.read(0, at, &data); err != nil {
			return nil, err
		}
		m.maps[n] = &mapPage{location: at}
		for i := range mapEntries {
			m.maps[n].entries[i] = decodeLocation(data[mapStart+i*locationBytes:])
		}
	}
	return m, nil
}
