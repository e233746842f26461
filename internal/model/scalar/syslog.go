package scalar

import "strings"

// Facilities returns the names of the syslog facilities, indexed by their numbers in RFC 5424.
func Facilities() []string {
	return []string{
		"kern", "user", "mail", "daemon", "auth", "syslog", "lpr", "news",
		"uucp", "cron", "authpriv", "ftp", "ntp", "audit", "alert", "clock",
		"local0", "local1", "local2", "local3", "local4", "local5", "local6", "local7",
	}
}

// DaemonFacilities returns the names of the facilities that dicod and direvent accept.
func DaemonFacilities() []string {
	const local0 = 16
	return append([]string{"user", "daemon", "auth", "authpriv", "mail", "cron"}, Facilities()[local0:]...)
}

// CompleteFacility returns the first of DaemonFacilities that starts with word, or "". word must be in
// lower case. dicod takes such an abbreviation for the whole name.
func CompleteFacility(word string) string {
	for _, name := range DaemonFacilities() {
		if strings.HasPrefix(name, word) {
			return name
		}
	}
	return ""
}
