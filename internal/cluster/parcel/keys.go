package parcel

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"

	"github.com/nats-io/nkeys"

	"github.com/gapsweep/gapsweep/internal/badinput"
)

// PublicSuffix is added to the name of a secret key's file, for that of its public key.
const PublicSuffix = ".pub"

// These find keys in a file, whatever comments, line ends or byte-order mark it has.
var (
	secretKey = regexp.MustCompile(`\bS[A-Z2-7]{57}\b`)
	publicKey = regexp.MustCompile(`\b[A-Z2-7]{56}\b`)
)

// NewKey writes a secret key and its public key to new files, and returns the public one.
func NewKey(path string) (public string, err error) {
	key, err := nkeys.CreateUser()
	if err != nil {
		return "", err
	}
	secret, err := key.Seed()
	if err != nil {
		return "", err
	}
	if public, err = key.PublicKey(); err != nil {
		return "", err
	}
	if err := writeNew(path, string(secret), 0o600); err != nil {
		return "", err
	}
	if err := writeNew(path+PublicSuffix, public, 0o644); err != nil {
		return "", errors.Join(err, os.Remove(path))
	}
	return public, nil
}

func writeNew(path, line string, mode fs.FileMode) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if errors.Is(err, fs.ErrExist) {
		return badinput.Errorf("%s exists already, and a key is never replaced: choose another name", path)
	}
	if err != nil {
		return badinput.Mark(err)
	}
	_, err = fmt.Fprintln(file, line)
	return errors.Join(err, file.Close())
}

// ReadKey reads the file of a secret key. No error quotes a secret.
func ReadKey(path string) (nkeys.KeyPair, error) {
	if secretKey.MatchString(path) {
		return nil, badinput.Errorf("--sign-key takes the path of the secret key's file, and not the key itself")
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, badinput.Errorf("--sign-key: %w (gapsweep keygen makes one)", err)
	}
	key, err := nkeys.FromSeed(secretKey.Find(text))
	if err != nil {
		return nil, badinput.Errorf("--sign-key: %s holds no secret key: give the file that gapsweep keygen wrote, without %s", path, PublicSuffix)
	}
	return key, nil
}

// ReadTrusted takes public keys and paths of files that hold some, and returns the keys.
func ReadTrusted(given []string) (keys []string, err error) {
	for _, entry := range given {
		found, err := readTrusted(entry)
		if err != nil {
			return nil, badinput.Errorf("--trust-key: %w", err)
		}
		keys = append(keys, found...)
	}
	return keys, nil
}

func readTrusted(entry string) ([]string, error) {
	text := filepath.Base(entry) // a config file makes each entry a path from its folder
	if publicKey.FindString(text) != text && !secretKey.MatchString(text) {
		content, err := os.ReadFile(entry)
		if err != nil {
			return nil, fmt.Errorf("it takes a public key, or the file of one: %w", err)
		}
		text = string(content)
	}
	if secretKey.MatchString(text) {
		return nil, fmt.Errorf("that is a secret key, which only the coordinator should have: give the public one, from its %s file", PublicSuffix)
	}
	keys := publicKey.FindAllString(text, -1)
	if len(keys) == 0 {
		return nil, fmt.Errorf("%s holds no public key", entry)
	}
	for _, key := range keys {
		if _, err := nkeys.FromPublicKey(key); err != nil {
			return nil, fmt.Errorf("%s is mistyped: %w", key, err)
		}
	}
	return keys, nil
}
