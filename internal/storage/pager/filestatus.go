package pager

import (
	"io"
	"io/fs"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
)

// IsFile reports whether a result of os.Stat describes the pager's file.
func (p *Pager) IsFile(info fs.FileInfo) bool { return p.disk != nil && p.disk.file.Is(info) }

// Access returns the permissions of the file, which are unknown for a memory pager.
func (p *Pager) Access() vfs.Access {
	if p.disk == nil {
		return vfs.Access{}
	}
	return p.disk.file.Status().Access
}

// FileStatus tells what others have done to a file pager's file. If they have copied another
// over it, the error says so, and nothing more is written.
func (p *Pager) FileStatus() (vfs.Status, error) {
	return p.disk.file.Status(), p.checkNotOverwritten()
}

// checkNotOverwritten compares the start of the file with the header that was last written or read.
func (p *Pager) checkNotOverwritten() error {
	d := p.disk
	d.headerMu.Lock()
	defer d.headerMu.Unlock()
	clear(d.scratch[:])
	if _, err := d.file.ReadAt(d.scratch[:], 0); err != nil && err != io.EOF || d.scratch == d.firstSector {
		return nil // a file that cannot be read is reported by those who need its pages
	}
	if err := p.Err(); err != nil {
		return err // a failed write of the header may be the cause
	}
	return p.stopWritesOn(sqlerr.Hinted(sqlerr.New(sqlerr.IOError, "database file %q was overwritten while it was open", d.path),
		"close the database and open it again"))
}

// Surrender closes and so unlocks the file while the pager is still in use. From then on
// writes fail with the reason, and so do reads of pages that are not in the pool.
func (p *Pager) Surrender(reason *sqlerr.Error) {
	if p.disk.surrendered.CompareAndSwap(nil, reason) {
		_ = p.stopWritesOn(reason)
		_ = p.disk.file.Close() // what had to be durable was synced
	}
}
