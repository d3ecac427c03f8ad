package auth

import (
	"crypto/hmac"
	"crypto/pbkdf2"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xdg-go/stringprep"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

const (
	verifierPrefix = "SCRAM-SHA-256$"
	saltBytes      = 16
	maxIterations  = 1 << 20 // in a verifier made elsewhere
)

// Iterations is the cost of deriving a key from a stored password, as in PostgreSQL.
const Iterations = 4096

// Verifier is what RFC 5802 has a server keep in place of a password. Its text is PostgreSQL's.
type Verifier struct {
	Iterations           int
	Salt                 []byte
	StoredKey, ServerKey []byte
}

func derive(password string, salt []byte, iterations int) (Verifier, error) {
	salted, err := pbkdf2.Key(sha256.New, password, salt, iterations, sha256.Size)
	if err != nil {
		return Verifier{}, sqlerr.Wrap(err, sqlerr.InternalError, "cannot derive a key from the password")
	}
	storedKey := sha256.Sum256(sign(salted, "Client Key"))
	return Verifier{iterations, salt, storedKey[:], sign(salted, "Server Key")}, nil
}

func sign(key []byte, message string) []byte {
	mac := hmac.New(sha256.New, key)
	mac.Write([]byte(message))
	return mac.Sum(nil)
}

func (v Verifier) String() string {
	encode := base64.StdEncoding.EncodeToString
	return fmt.Sprintf("%s%d:%s$%s:%s", verifierPrefix, v.Iterations, encode(v.Salt), encode(v.StoredKey), encode(v.ServerKey))
}

// ParseVerifier reads what String wrote.
func ParseVerifier(text string) (v Verifier, ok bool) {
	rest, ok := strings.CutPrefix(text, verifierPrefix)
	decode := func(field string) []byte {
		decoded, err := base64.StdEncoding.DecodeString(field)
		ok = ok && err == nil
		return decoded
	}
	parameters, keys, _ := strings.Cut(rest, "$")
	count, salt, _ := strings.Cut(parameters, ":")
	storedKey, serverKey, _ := strings.Cut(keys, ":")
	n, err := strconv.Atoi(count)
	v = Verifier{n, decode(salt), decode(storedKey), decode(serverKey)}
	return v, ok && err == nil && 0 < n && n <= maxIterations && len(v.Salt) > 0 && len(v.StoredKey) == sha256.Size && len(v.ServerKey) == sha256.Size
}

// isUsable rules out NUL: HMAC pads its key with zeros, so a password would match itself with NULs added.
func isUsable(password string) bool { return password != "" && !strings.Contains(password, "\x00") }

// normalize applies SASLprep, as PostgreSQL's clients do. Like them, it leaves a password that SASLprep refuses as it is.
func normalize(password string) string {
	if normal, err := stringprep.SASLprep.Prepare(password); err == nil && normal != "" {
		return normal
	}
	return password
}

// VerifierFor returns the text to store for a password. One that is a verifier already is kept.
func VerifierFor(password string, iterations int) (string, error) {
	if strings.HasPrefix(password, verifierPrefix) {
		if _, ok := ParseVerifier(password); !ok {
			return "", sqlerr.New(sqlerr.InvalidParameterValue, "the password starts as a SCRAM-SHA-256 verifier does, but is not one of at most %d iterations", maxIterations)
		}
		return password, nil
	}
	if !isUsable(password) {
		return "", sqlerr.Hinted(sqlerr.New(sqlerr.InvalidParameterValue, "a password cannot be empty or hold NUL"), "PASSWORD NULL removes a password")
	}
	salt := make([]byte, saltBytes)
	rand.Read(salt)
	v, err := derive(normalize(password), salt, iterations)
	return v.String(), err
}

// matches does the same work when there is no verifier, so that its time does not tell which users exist.
func matches(stored, password string) bool {
	want, known := ParseVerifier(stored)
	if !known {
		want = Verifier{Iterations: Iterations, Salt: make([]byte, saltBytes)}
	}
	// A verifier in a file of format 1 may be of a password that was not normalized.
	return slices.ContainsFunc(slices.Compact([]string{normalize(password), password}), func(form string) bool {
		got, err := derive(form, want.Salt, want.Iterations)
		return hmac.Equal(got.StoredKey, want.StoredKey) && known && err == nil && isUsable(password)
	})
}
