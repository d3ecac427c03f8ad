//go:build !linux

package vfs

// window is empty where a sync is not known to cover mapped writes. There a file is no Overwriter.
type window struct{}

func (window) close() {}
