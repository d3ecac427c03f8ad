package lock

import "slices"

// A privateLock is an intention lock that only its owner knows of.
type privateLock struct {
	key   Key
	terms termSet
}

const maxPrivateLocks = 32

func (o *Owner) privateIndex(key Key) int {
	for i := range o.private {
		if o.private[i].key == key {
			return i
		}
	}
	return -1
}

// acquirePrivate reads the strong count under privateMu, and a strong request
// raises it before taking every owner's privateMu, so one always sees the other.
func (o *Owner) acquirePrivate(key Key, mode Mode, d Duration) bool {
	o.privateMu.Lock()
	defer o.privateMu.Unlock()
	i := o.privateIndex(key)
	if i >= 0 && o.private[i].terms.covers(mode, d) {
		o.recent = o.private[i]
		return true
	}
	if o.manager.strong[key.Class][key.partition()].Load() != 0 {
		return false
	}
	if i < 0 {
		if i = len(o.private); i == maxPrivateLocks {
			return false
		}
		o.private = append(o.private, privateLock{key: key})
	}
	o.private[i].terms |= term(mode, d)
	o.recent = o.private[i]
	o.record(grant{key, mode}, d)
	return true
}

func (o *Owner) releasePrivate(key Key, mode Mode, d Duration) bool {
	o.privateMu.Lock()
	defer o.privateMu.Unlock()
	i := o.privateIndex(key)
	if i < 0 || o.private[i].terms&term(mode, d) == 0 {
		return false
	}
	if o.private[i].terms &^= term(mode, d); o.private[i].terms == 0 {
		o.private = slices.Delete(o.private, i, i+1)
	}
	return true
}

// publishPrivate moves o's private locks on e's key into e. The caller holds Manager.mu.
func (o *Owner) publishPrivate(e *entry) {
	o.privateMu.Lock()
	defer o.privateMu.Unlock()
	i := o.privateIndex(e.key)
	if i < 0 {
		return
	}
	for mode := range IntentExclusive + 1 {
		for d := range Session {
			if o.private[i].terms&term(mode, d) != 0 {
				e.grant(o, mode, d)
			}
		}
	}
	o.private = slices.Delete(o.private, i, i+1)
}

func (o *Owner) appendPrivate(infos []Info) []Info {
	o.privateMu.Lock()
	defer o.privateMu.Unlock()
	for _, p := range o.private {
		for mode := range IntentExclusive + 1 {
			if p.terms.covers(mode, Statement) {
				infos = append(infos, Info{p.key, o.id, mode, true})
			}
		}
	}
	return infos
}
