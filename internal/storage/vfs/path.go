package vfs

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// maxLinks bounds a chain of symbolic links, as the operating system does.
const maxLinks = 255

// RealPath returns the absolute path, free of symbolic links, of a file that may be yet to be made.
// If the path leads nowhere it is resolved as far as it can be, and opening it gives the reason.
func RealPath(path string) (string, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	for range maxLinks {
		if resolved, err := filepath.EvalSymlinks(path); err == nil {
			return resolved, nil
		}
		folder, name := filepath.Split(path)
		if folder, err = filepath.EvalSymlinks(folder); err != nil {
			break
		}
		path = filepath.Join(folder, name)
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		// Join would cancel a ".." against the link before it, which the operating system does not.
		if path = target; !filepath.IsAbs(target) {
			path = folder + string(filepath.Separator) + target
		}
	}
	return path, nil
}

// MakeFolders durably makes a folder and those above it that are missing, for their owner alone.
func MakeFolders(path string) error {
	path = filepath.Clean(path)
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return nil
	}
	if parent := filepath.Dir(path); parent != path {
		if err := MakeFolders(parent); err != nil {
			return err
		}
	}
	if err := os.Mkdir(path, 0o700); err != nil {
		if info, statErr := os.Stat(path); !errors.Is(err, fs.ErrExist) || statErr != nil || !info.IsDir() {
			return err
		}
	}
	err := syncDir(filepath.Dir(path))
	if err != nil {
		_ = os.Remove(path) // or the next attempt would take it for durable
	}
	return err
}
