package mailutils

import (
	"slices"
	"strings"
)

// This file checks ssl-priorities, which Mailutils passes to GnuTLS. Colons separate its words:
//
//	NORMAL:-VERS-TLS1.0:%SERVER_PRECEDENCE
//
// People copy OpenSSL's form from the guides of other servers, and then every handshake fails:
//
//	HIGH:!aNULL
//
// The names of the algorithms change with each release of GnuTLS, so they are not checked.

var (
	// gnutlsLevels lists the only words that GnuTLS takes with no sign before them. Their case does not matter.
	gnutlsLevels = []string{
		"NORMAL", "PERFORMANCE", "LEGACY", "PFS", "NONE",
		"SECURE", "SECURE128", "SECURE192", "SECURE256", "SUITEB128", "SUITEB192",
	}

	// openSSLGroups lists what OpenSSL's lists often turn off, and GnuTLS does not know by that name.
	openSSLGroups = []string{"aNULL", "eNULL", "ADH", "EXP", "EXPORT", "LOW", "DES", "3DES", "RC4", "SSLv3", "TLSv1"}
)

// badPriority returns the first word of priorities that GnuTLS certainly refuses. That word may be empty.
func badPriority(priorities string) (word string, found bool) {
	// "@SYSTEM" names a list in the machine's own configuration of GnuTLS.
	words := strings.Split(priorities, ":")
	if strings.HasPrefix(priorities, "@") {
		words = words[1:]
	}

	for _, word := range words {
		hasSign := strings.IndexAny(word, "+-!%") == 0
		if hasSign && slices.Contains(openSSLGroups, word[1:]) {
			return word, true
		}
		if !hasSign && !slices.Contains(gnutlsLevels, strings.ToUpper(word)) {
			return word, true
		}
	}
	return "", false
}
