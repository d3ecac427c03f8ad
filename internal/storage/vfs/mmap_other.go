//go:build !linux

package vfs

// mmapWindow is empty where a sync is not known to cover mapped writes. There a file is no Overwriter.
type mmapWindow struct{}

func (mmapWindow) close() {}
