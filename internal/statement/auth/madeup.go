package auth

import "crypto/sha256"

// MadeUpVerifier returns a verifier for a user who has none. No password matches it, and whoever
// lacks the secret cannot tell its salt from that of a real one.
func MadeUpVerifier(secret, user string) Verifier {
	salt := sign([]byte(secret), "salt of "+user)[:saltBytes]
	return Verifier{Iterations, salt, make([]byte, sha256.Size), make([]byte, sha256.Size)}
}
