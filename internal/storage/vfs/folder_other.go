//go:build !unix

package vfs

import (
	"runtime"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Folder is the operating system's file system, for the files of one database. Windows
// lets nobody move or delete an open file or its folder, so there is nothing to hold.
type Folder struct{ osFS }

// OpenFolder refuses the systems that cannot lock a file, where two processes would overwrite each other.
func OpenFolder(string) (*Folder, error) {
	if runtime.GOOS != "windows" {
		return nil, sqlerr.Hinted(sqlerr.Unsupported("a database in a file on %s/%s", runtime.GOOS, runtime.GOARCH), "open \":memory:\"")
	}
	return &Folder{}, nil
}

// Close does nothing.
func (*Folder) Close() {}

func (*osFile) Status() Status { return Status{} }

// SetAccess does nothing: a new file inherits the access list of its folder.
func (*osFile) SetAccess(Access) {}
