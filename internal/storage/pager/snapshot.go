package pager

import (
	"bufio"
	"io"
	"slices"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
)

// Snapshot is a fixed state of all pages, from which a backup is written.
type Snapshot struct {
	format  uint32
	highest PageID
	blob    []byte
	has     func(PageID) bool
	read    func(PageID, *Buffer) error
	pinned  *image // has the checksums already, if not nil
	pager   *Pager // to be unpinned, if not nil
	view    *view  // to be closed, if not nil
}

// Pin returns the last finished checkpoint of a file pager. Until Release, the
// file grows rather than reuse the space of any checkpoint.
func (p *Pager) Pin() *Snapshot {
	d := p.disk
	p.mu.Lock()
	defer p.mu.Unlock()
	d.pins++
	m := d.durable
	return &Snapshot{
		format: formatVersion, highest: m.header.highest, blob: m.blob, pinned: m, pager: p,
		has:  func(id PageID) bool { return m.locate(id).place != 0 },
		read: func(id PageID, data *Buffer) error { return d.read(id, m.locate(id), data) },
	}
}

// Capture returns the present pages of a pager that has no checkpoints, with
// the blob that Open is to find. No page may change during the call. temp is as for NewAudit.
func (p *Pager) Capture(blob []byte, temp vfs.FS) *Snapshot {
	source, format := p, uint32(formatVersion)
	if p.disk == nil {
		source = p.Fork()
	} else {
		format = p.disk.durable.header.version // a copy of a read-only file is no more upgraded than the file
	}
	source.mu.Lock()
	defer source.mu.Unlock()
	pages := source.newView(temp)
	return &Snapshot{format: format, highest: pages.highest, blob: slices.Clone(blob), has: pages.has, read: pages.read, view: pages}
}

// Release ends the use of the snapshot.
func (s *Snapshot) Release() {
	if s.view != nil {
		s.view.close()
	}
	if p := s.pager; p != nil {
		s.pager = nil
		p.mu.Lock()
		defer p.mu.Unlock()
		p.disk.pins--
		p.disk.releaseRetired()
	}
}

// WriteTo writes a complete database file without gaps. It names no log.
func (s *Snapshot) WriteTo(w io.Writer) (int64, error) {
	m, trailer, err := s.layOut()
	if err != nil {
		return 0, err
	}
	// A bufio.Writer keeps its first error, so it is enough to check later writes.
	counted := &countingWriter{to: w}
	out := bufio.NewWriterSize(counted, batchPages*PageSize)
	var data Buffer
	encoded := m.header.encode()
	copy(data[:], encoded[:])
	for range firstPlace {
		_, _ = out.Write(data[:])
	}
	for id := range m.pages() {
		if id == 0 {
			continue
		}
		if err := s.read(id, &data); err != nil {
			return counted.bytes, err
		}
		le.PutUint32(data[:], m.locate(id).checksum)
		if _, err := out.Write(data[:]); err != nil {
			return counted.bytes, err
		}
	}
	_, _ = out.Write(trailer)
	err = out.Flush()
	return counted.bytes, err
}

// layOut places the pages in order of id, followed by the map and root, whose bytes it returns.
func (s *Snapshot) layOut() (m *image, trailer []byte, err error) {
	m = (&image{header: header{version: s.format, sequence: 1}}).successor(s.highest, s.blob)
	next := firstPlace
	var data Buffer
	for id := PageID(1); id <= s.highest; id++ {
		if !s.has(id) {
			continue
		}
		at := location{place: next}
		if s.pinned != nil {
			at.checksum = s.pinned.locate(id).checksum
		} else if err := s.read(id, &data); err != nil {
			return nil, nil, err
		} else {
			at.checksum = checksum(id, &data)
		}
		m.set(id, at)
		next++
	}
	err = m.store(func(data *Buffer) (location, error) {
		at := location{next, seal(0, data)}
		trailer = append(trailer, data[:]...)
		next++
		return at, nil
	})
	return m, trailer, err
}

// countingWriter also gives the errors of a foreign writer a SQLSTATE.
type countingWriter struct {
	to    io.Writer
	bytes int64
}

func (w *countingWriter) Write(b []byte) (int, error) {
	n, err := w.to.Write(b)
	w.bytes += int64(n)
	if _, classed := err.(*sqlerr.Error); err != nil && !classed {
		err = sqlerr.Wrap(err, sqlerr.IOError, "could not write the backup")
	}
	return n, err
}
