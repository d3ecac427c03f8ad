package pager

import (
	"cmp"
	"io"
	"slices"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
)

// Options say how a file is opened.
type Options struct {
	// Mode ReadOnly still lets pages change, but in memory only.
	Mode       vfs.Mode
	CacheBytes int64
	// HasLog says that a log lies beside the file, which therefore cannot be a new one.
	HasLog bool
	// Verify, if set, must accept each page that is read. It keeps a malformed
	// page with a good checksum from code that would panic holding its latch.
	Verify func(*Buffer) bool
}

// Open locks a database file and returns its pager and the blob of its last
// checkpoint, which is empty for a new database. It reads no data page.
func Open(fs vfs.FS, path string, o Options) (p *Pager, blob []byte, err error) {
	file, err := fs.Open(path, o.Mode)
	if err != nil {
		return nil, nil, err
	}
	d := &disk{file: file, path: path, readOnly: o.Mode == vfs.ReadOnly, verify: o.Verify, live: map[PageID]*version{}, space: newSpace()}
	if err := d.open(fs, o.HasLog); err != nil {
		_ = file.Close() // the first error says more
		return nil, nil, err
	}
	p = &Pager{disk: d, highest: d.durable.header.highest}
	p.epoch.Store(1)
	p.RaiseCache(o.CacheBytes)
	p.pool.cannotWrite.Store(d.readOnly)
	for id := p.highest; id > 0; id-- {
		if d.durable.locate(id).place == 0 {
			p.free = append(p.free, id)
		}
	}
	return p, slices.Clone(d.durable.blob), nil
}

func (d *disk) open(fs vfs.FS, hasLog bool) error {
	if err := d.file.Lock(); err != nil {
		return err
	}
	size, err := d.file.Size()
	if err != nil {
		return err
	}
	var copies [firstPlace]sector
	for i := range copies {
		if _, err := d.file.ReadAt(copies[i][:], place(i).offset()); err != nil && err != io.EOF {
			return err
		}
	}
	h, err := d.chooseHeader(&copies, size, hasLog)
	if err != nil {
		return err
	}
	if d.durable, err = d.readImage(h, size); err != nil {
		return err
	}
	d.header = h
	for id, at := range d.durable.pages() {
		if at.place.offset()+PageSize > size {
			return d.damaged("it ends before byte %d", at.place.offset()+PageSize)
		}
		if id > h.highest || !d.space.claim(at.place) {
			return d.damaged("its page map contradicts itself at page %d", id)
		}
	}
	if d.readOnly {
		d.firstSector = copies[0]
		return nil
	}
	d.firstSector = h.encode()
	return d.repairHeaders(fs, &copies)
}

func (d *disk) chooseHeader(copies *[firstPlace]sector, size int64, hasLog bool) (header, error) {
	if size == 0 || size == vfs.SectorSize && copies[0] == (sector{}) {
		if hasLog {
			return header{}, sqlerr.Hinted(sqlerr.Corrupt("database file %q is empty, but has a log", d.path),
				"restore the file, or remove it to start a new database")
		}
		return header{version: formatVersion}, nil // new, or its creation was cut short
	}
	var newest header
	for i := range copies {
		h, ok := copies[i].decode()
		if ok && h.version > formatVersion {
			return h, sqlerr.Hinted(sqlerr.New(sqlerr.FeatureNotSupported,
				"database file %q has format %d, and this version of SolidGo reads up to format %d", d.path, h.version, formatVersion),
				"upgrade SolidGo")
		}
		if ok && h.sequence >= newest.sequence {
			newest = h
		}
	}
	switch {
	case newest.version != 0:
		return newest, nil
	case copies[0].hasMagic() || copies[1].hasMagic():
		return newest, d.damaged("no header passes its checksum")
	}
	return newest, sqlerr.Corrupt("file %q is not a SolidGo database", d.path)
}

// repairHeaders makes the chosen header the only one on disk. Until then a crash could
// bring back an older one, whose places are about to be reused.
func (d *disk) repairHeaders(fs vfs.FS, copies *[firstPlace]sector) error {
	h := d.durable.header
	want := h.encode()
	for i := range copies {
		// A new file is one sector, so that it is made in one step.
		// After an unclean end, a copy that reads well may be one whose sync failed.
		if (copies[i] != want || h.logID != [16]byte{}) && (i == 0 || h.sequence > 0) {
			if _, err := d.file.WriteAt(want[:], place(i).offset()); err != nil {
				return err
			}
		}
	}
	if err := d.file.Sync(); err != nil || h.sequence > 0 {
		return err
	}
	return fs.SyncDir(d.path)
}

// Close closes the file. Changes since the last checkpoint are dropped.
func (p *Pager) Close() error {
	d := p.disk
	if d == nil {
		return nil
	}
	_ = p.checkNotOverwritten() // it keeps the file from being trimmed
	p.mu.Lock()
	defer p.mu.Unlock()
	var err error
	if checkpointed := p.epoch.Load() > 1; checkpointed && !d.readOnly && d.broken == nil {
		err = d.trim()
	}
	if d.surrendered.Load() == nil {
		err = cmp.Or(err, d.file.Close())
	}
	d.closed = true
	p.releaseMemory()
	return err
}

// trim cuts free places off the end of the file. The caller holds mu.
func (d *disk) trim() error {
	size, err := d.file.Size()
	if end := d.space.end().offset(); err == nil && size > end {
		err = d.file.Truncate(end)
	}
	return err
}
