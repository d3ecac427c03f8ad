package pager

// switchTo syncs the pages of a checkpoint, and then names it in each copy of
// the header in turn.
func (p *Pager) switchTo(h header) error {
	d := p.disk
	if err := p.stopWritesOn(d.file.Sync()); err != nil {
		return err
	}
	d.headerMu.Lock()
	defer d.headerMu.Unlock()
	h.logID = d.header.logID
	return p.writeHeader(h)
}

// LogID returns the id of the log that continues the file, or zeros if none does.
func (p *Pager) LogID() [16]byte {
	p.disk.headerMu.Lock()
	defer p.disk.headerMu.Unlock()
	return p.disk.header.logID
}

// SetLogID durably changes what LogID returns. A checkpoint may be running.
func (p *Pager) SetLogID(id [16]byte) error {
	d := p.disk
	d.headerMu.Lock()
	defer d.headerMu.Unlock()
	h := d.header
	h.logID = id
	return p.writeHeader(h)
}

// HasOlderFormat reports whether the pager has a file, and that has not been upgraded.
func (p *Pager) HasOlderFormat() bool {
	if p.disk == nil {
		return false
	}
	p.disk.headerMu.Lock()
	defer p.disk.headerMu.Unlock()
	return p.disk.header.version < formatVersion
}

// Upgrade durably gives a writable file the present format, which older releases refuse.
func (p *Pager) Upgrade() error {
	d := p.disk
	d.headerMu.Lock()
	defer d.headerMu.Unlock()
	if d.header.version == formatVersion {
		return nil
	}
	return p.writeHeader(d.header)
}

// writeHeader always leaves one copy whole. Since both end up the same, damage
// to either cannot bring back an older header. The caller holds headerMu.
func (p *Pager) writeHeader(h header) error {
	d := p.disk
	if err := p.Err(); err != nil {
		return err
	}
	h.version, h.sequence = formatVersion, d.header.sequence+1
	encoded := h.encode()
	for _, at := range [...]place{1, 0} {
		_, err := d.file.WriteAt(encoded[:], at.offset())
		if err == nil {
			err = d.file.Sync()
		}
		if err != nil {
			return p.stopWritesOn(err)
		}
	}
	d.header, d.firstSector = h, encoded
	return nil
}
