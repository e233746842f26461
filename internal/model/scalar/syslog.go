package scalar

import "strings"

// Facilities returns the names by number, as RFC 5424 counts them.
func Facilities() []string {
	return []string{
		"kern", "user", "mail", "daemon", "auth", "syslog", "lpr", "news",
		"uucp", "cron", "authpriv", "ftp", "ntp", "audit", "alert", "clock",
		"local0", "local1", "local2", "local3", "local4", "local5", "local6", "local7",
	}
}

// DaemonFacilities returns those that dicod and direvent accept.
func DaemonFacilities() []string {
	return append([]string{"user", "daemon", "auth", "authpriv", "mail", "cron"}, Facilities()[16:]...)
}

// CompleteFacility returns the first of DaemonFacilities that starts with a word in lower case, or "".
// dicod takes such a start for the whole name.
func CompleteFacility(word string) string {
	for _, name := range DaemonFacilities() {
		if strings.HasPrefix(name, word) {
			return name
		}
	}
	return ""
}
