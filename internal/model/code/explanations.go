// Code generated from docs/codes.md by go generate. DO NOT EDIT.

package code

// All returns every code, in the order of the stages that report them.
func All() []Description {
	return []Description{
		{"unreadable", "A file or a directory cannot be read"},
		{"encoding", "The file is not text, or is in an encoding that is not supported"},
		{"missing-include", "An included file does not exist"},
		{"bad-include", "An include cannot be followed, for example because the file includes itself"},
		{"shadowed-include", "An included file is both in the working directory and on the include path"},
		{"glob-folder", "A glob matches nothing, but would match in the directory of the including file"},
		{"glob-backup", "A glob includes a backup file"},
		{"bad-directive", "A directive is malformed, or has no effect where it is"},
		{"misspelt-directive", "A comment looks like a mistyped directive"},
		{"error-directive", "The file has an #error, #abend or #warning line"},
		{"variable", "An environment variable is not set, or a reference to one or a line such as $$ifdef is wrong"},
		{"preprocessor", "m4 or another preprocessor failed, or printed a message"},
		{"macro", "A macro has not been expanded"},
		{"template", "The file is a Jinja or ERB template"},
		{"removed-brackets", "m4 removes the brackets in a value, since they are its quotes"},
		{"syntax", "The text is not valid syntax"},
		{"missing-semicolon", "A statement lacks its semicolon, or seems to"},
		{"equals-sign", "There is an equals sign between a keyword and its value"},
		{"typographic-quote", "Typographic quotes are used instead of plain ones"},
		{"stray-character", "A character is not allowed outside quotes"},
		{"unclosed", "A string, a comment, a list, a block or a here-document is not closed"},
		{"unknown-escape", "A backslash is followed by a character that is not an escape"},
		{"suspect-comment", "A comment seems to have swallowed part of a statement"},
		{"heredoc-overrun", "A here-document seems to have run past a mistyped closing word"},
		{"script", "A file in the language cond or stack cannot be evaluated"},
		{"unportable", "The C libgrecs would refuse the text, or read it differently"},
		{"unknown-keyword", "The program has no such keyword in this place"},
		{"missing-keyword", "A required keyword is not given"},
		{"wrong-form", "A block is written as a statement, or a statement as a block"},
		{"missing-value", "A statement lacks a value, or a block its tag"},
		{"extra-value", "There are more values than the keyword takes, or a list in place of one"},
		{"bad-value", "A value has the wrong type, or is not one of the choices"},
		{"duplicate", "Something is given twice"},
		{"deprecated", "The keyword still works, but the program advises against it"},
		{"rejected", "One of the program's own checks failed"},
		{"open-acl", "An access list does not end by denying everyone else, so it admits clients that it does not name"},
		{"unreachable-rule", "An earlier rule with the opposite verdict matches the same clients"},
		{"host-bits", "An address has bits outside its mask, so it matches no client"},
		{"socket-rule", "A rule names a socket, so it matches no client"},
		{"login-too-early", "A rule needs a login, but applies before any client can log in"},
		{"no-login", "A rule needs a login that cannot happen, or a user-db cannot work"},
		{"inetd-acl", "dicod does not apply the connection-acl in inetd mode"},
		{"name-case", "A name is written with other capitals than in its definition"},
		{"duplicate-database", "Two databases have one name"},
		{"dropped-database", "dicod drops a database because of one of its members"},
		{"database-loop", "A virtual database contains itself"},
		{"module-parameter", "One of dicod's modules refuses or ignores its parameters"},
		{"broken-reply", "Some text breaks the replies of the DICT protocol"},
		{"unknown-strategy", "A strategy block names no strategy, so it limits nothing"},
		{"no-effect", "A statement or a block has no effect"},
		{"no-tls", "A Mailutils server does not offer the TLS that the file seems to ask for, or that TLS fails"},
		{"stops-program", "A statement that only some programs of Mailutils know stops the others"},
		{"no-mail", "Mail is not sent or found as the file means it to be"},
		{"no-watcher", "direvent has nothing to watch, and crashes"},
		{"command-path", "A command is not a path, and direvent does not search PATH"},
		{"shell-syntax", "A command has shell syntax, but no shell runs it"},
		{"shell-injection", "The name of a file becomes shell code"},
		{"unquoted-macro", "The name of a file is split into several arguments"},
		{"unknown-macro", "A command names a variable that direvent does not expand"},
		{"not-expanded", "direvent does not expand a ~, or a macro after single quotes"},
		{"self-trigger", "A command writes into the directory that its own watcher watches"},
		{"single-file", "A watcher of one file stops working once the file is replaced"},
		{"joined-patterns", "Adjacent patterns are joined into one"},
		{"negated-patterns", "A negated pattern excludes nothing, since another pattern matches"},
		{"zero-timeout", "A timeout of 0 kills each command at once"},
		{"user-change", "A command cannot change to its user"},
		{"shadowed-path", "One watcher's path stops another from getting a directory's events"},
		{"skipped-directory", "A watcher's file patterns or events stop it from watching a subdirectory"},
		{"missing-program", "This machine lacks a program, or cannot execute it"},
		{"missing-module", "This machine lacks one of dicod's modules"},
		{"missing-dictionary", "This machine lacks the files of a database"},
		{"missing-directory", "This machine lacks a directory that the file names"},
		{"older-daemon", "The release of the daemon on this machine finds an error in the file"},
		{"changed-behavior", "Two of the named releases accept the file, and do different things"},
		{"release-difference", "Two of the named releases read the file with different meanings"},
		{"override", "An override is malformed, or matches nothing"},
		{"bad-schema", "The schema is not the output of a daemon's --config-help"},
		{"unprintable", "The chosen output format cannot represent some text"},
		{"limit", "A limit was reached, or the load was canceled"},
		{"failure", "The command could not do what was asked"},
	}
}

// Explain returns the explanation of a code, which is zero for an unknown one.
func Explain(code string) Explanation {
	switch code {
	case "missing-include":
		return Explanation{"The statements of the missing file are not loaded, so the configuration is incomplete.", "#include ./locl.conf\n", "#include ./local.conf\n"}
	case "shadowed-include":
		return Explanation{"Which of the two files is read depends on the directory that the program is started in.", "#include common.conf\n", "#include <common.conf>\n"}
	case "glob-folder":
		return Explanation{"A relative glob starts from the working directory, and a glob that matches nothing is not an error, so the files are silently left out.", "#include conf.d/*.conf\n", "#include etc/conf.d/*.conf\n"}
	case "glob-backup":
		return Explanation{"The old statements in the backup are loaded too, and can override the current ones.", "#include conf.d/*\n", "#include conf.d/*.conf\n"}
	case "bad-directive":
		return Explanation{"The line is read as a comment, so nothing is included.", "#include<local.conf>\n", "#include <local.conf>\n"}
	case "misspelt-directive":
		return Explanation{"Any unknown word after `#` starts a comment, so the file is silently left out.", "#inlcude local.conf\n", "#include local.conf\n"}
	case "error-directive":
		return Explanation{"Only Dico 2.12 and Direvent 5.5 know `#error`. Other daemons take the line for a comment, and start although its author meant to stop them.", "#error \"set the host name first\"\n", "hostname www.example.org;\n"}
	case "preprocessor":
		return Explanation{"m4 or one of your macros has printed a message, which usually means that some text did not expand as you intended.", "m4_ifdef(`PORT', `port PORT;', `m4_errprint(`PORT is not defined')')\n", "m4_define(`PORT', `80')\nm4_ifdef(`PORT', `port PORT;', `m4_errprint(`PORT is not defined')')\n"}
	case "macro":
		return Explanation{"The name of the macro is read as a keyword, so the program does not get the text that you intended.", "m4_dnl workers 4;\n", "# workers 4;\n"}
	case "removed-brackets":
		return Explanation{"dicod runs m4 with `[` and `]` as its quotes, so single brackets disappear from the value.", "server-info \"Webster [1913]\";\n", "server-info \"Webster [[1913]]\";\n"}
	case "missing-semicolon":
		return Explanation{"The next statement is read as more values of this one, so it has no effect.", "user www\ngroup www;\n", "user www;\ngroup www;\n"}
	case "equals-sign":
		return Explanation{"The `=` is read as the first value, so the keyword does not get the value that you intended.", "port = 80;\n", "port 80;\n"}
	case "typographic-quote":
		return Explanation{"Quotes from a word processor do not make a string, so they become part of the value and a space splits it.", "greeting “good morning”;\n", "greeting \"good morning\";\n"}
	case "unknown-escape":
		return Explanation{"The backslash is dropped, which changes the meaning of a regular expression or a Windows path.", "match \"\\.png$\";\n", "match \"\\\\.png$\";\n"}
	case "suspect-comment":
		return Explanation{"The rest of the line is ignored, including the value and its semicolon.", "color #fff;\n  white;\n", "color \"#fff\";\n"}
	case "heredoc-overrun":
		return Explanation{"The statements up to the end of the next here-document become text, and have no effect.", "motd <<EOT\nWelcome.\nEOF;\nhelp <<EOT\nAsk us.\nEOT;\n", "motd <<EOT\nWelcome.\nEOT;\nhelp <<EOT\nAsk us.\nEOT;\n"}
	case "unclosed":
		return Explanation{"Anything that is left open swallows the text after it, so those statements have no effect.", "motd <<EOT\nWelcome.\n", "$ echo 'EOT;' >>part.conf && echo '#include part.conf' >app.conf\n$ grecs-lint app.conf\n"}
	case "syntax":
		return Explanation{"Text that does not fit the grammar is refused, or is read as something other than you intended.", "acl office { 10.0.0.1,10.0.0.2; };\n", "acl office { 10.0.0.1; 10.0.0.2; };\n"}
	case "unportable":
		return Explanation{"A C daemon would refuse the file or read it differently, although it loads here.", "# error messages go to syslog\nsyslog yes;\n", "# Errors go to syslog.\nsyslog yes;\n"}
	case "unknown-keyword":
		return Explanation{"A misspelled keyword has no effect, so the program runs without that setting, or refuses to start.", "loging { syslog yes; }\n", "logging { syslog yes; }\n"}
	case "wrong-form":
		return Explanation{"The daemon's help shows a block here, so it may refuse or ignore a plain statement.", "server web 80;\n", "server web { port 80; }\n"}
	case "extra-value":
		return Explanation{"The program refuses or ignores the extra values, and in an ACL dicod ignores the whole rule.", "acl office { deny from 10.0.0.1 10.0.0.2; }\n", "acl office { deny from (10.0.0.1, 10.0.0.2); }\n"}
	case "bad-value":
		return Explanation{"The program refuses the value, or does not use it as you wrote it.", "listen :99999;\n", "listen :9999;\n"}
	case "rejected":
		return Explanation{"One of the program's own checks has found a statement that is wrong, or that has no effect.", "watcher {\n    path /srv/in;\n    command /usr/local/bin/import;\n    option (wait, nowait);\n}\n", "watcher {\n    path /srv/in;\n    command /usr/local/bin/import;\n    option (wait);\n}\n"}
	case "deprecated":
		return Explanation{"A later release of the program may drop the keyword, and then refuse the file.", "max-clients 10;\n", "workers 10;\n"}
	case "open-acl":
		return Explanation{"dicod admits a client that no rule matches, so a list that only allows keeps nobody out.", "acl office { allow from 10.0.0.0/8; }\n", "acl office { allow from 10.0.0.0/8; deny all; }\n"}
	case "unreachable-rule":
		return Explanation{"The first rule that matches a client decides, so this rule never applies.", "acl office { deny all; allow from 10.0.0.0/8; }\n", "acl office { allow from 10.0.0.0/8; deny all; }\n"}
	case "host-bits":
		return Explanation{"dicod applies the mask to the client's address but not to yours, so the rule matches nobody.", "acl office { deny from 10.1.2.3/8; }\n", "acl office { deny from 10.0.0.0/8; }\n"}
	case "socket-rule":
		return Explanation{"dicod never matches a client by the path of a socket, so the rule has no effect.", "acl local { deny from /run/dicod/socket; }\n", "listen /run/dicod/socket;\n"}
	case "login-too-early":
		return Explanation{"The `connection-acl` is applied before a client can log in, so a rule with `authenticated` or `group` never matches.", "acl users { allow authenticated; deny all; }\nconnection-acl users;\n", "acl users { allow authenticated; deny all; }\nvisibility-acl users;\ncapability auth;\nuser-db \"text:///etc/dicod\" { password-resource passwords; group-resource groups; }\n"}
	case "no-login":
		return Explanation{"No one can log in without a `user-db`, so a rule with `authenticated` or `group` never matches.", "acl staff { allow group staff; deny all; }\nvisibility-acl staff;\n", "capability auth;\nuser-db \"text:///etc/dicod\" { password-resource passwords; group-resource groups; }\nacl staff { allow group staff; deny all; }\nvisibility-acl staff;\n"}
	case "inetd-acl":
		return Explanation{"In inetd mode dicod ignores the `connection-acl`, and admits every client.", "mode inetd;\nacl office { allow from 10.0.0.0/8; deny all; }\nconnection-acl office;\n", "mode daemon;\nacl office { allow from 10.0.0.0/8; deny all; }\nconnection-acl office;\n"}
	case "name-case":
		return Explanation{"If a reference to an access list has other capitals than the list's name, dicod finds that list only by luck, so the file can stop working when another list is added or renamed.", "acl staff { deny all; }\nshow-sys-info STAFF;\n", "acl staff { deny all; }\nshow-sys-info staff;\n"}
	case "duplicate-database":
		return Explanation{"Clients see the name twice, and can look words up in only one of the two databases.", "load-module outline;\ndatabase { name wn; handler \"outline /srv/wn.out\"; }\ndatabase { name wn; handler \"outline /srv/jargon.out\"; }\n", "load-module outline;\ndatabase { name wn; handler \"outline /srv/wn.out\"; }\ndatabase { name jargon; handler \"outline /srv/jargon.out\"; }\n"}
	case "dropped-database":
		return Explanation{"dicod starts without the whole virtual database if one of its members does not exist.", "load-module outline;\ndatabase { name wn; handler \"outline /srv/wn.out\"; }\ndatabase { name all; handler virtual; database wordnet; }\n", "load-module outline;\ndatabase { name wn; handler \"outline /srv/wn.out\"; }\ndatabase { name all; handler virtual; database wn; }\n"}
	case "database-loop":
		return Explanation{"A lookup in a virtual database that contains itself crashes the connection.", "load-module outline;\ndatabase { name wn; handler \"outline /srv/wn.out\"; }\ndatabase { name all; handler virtual; database all; }\n", "load-module outline;\ndatabase { name wn; handler \"outline /srv/wn.out\"; }\ndatabase { name all; handler virtual; database wn; }\n"}
	case "module-parameter":
		return Explanation{"A module fails if it gets a parameter that it does not know, or lacks one that it needs. dicod then starts without the databases that use that module.", "load-module dictorg;\ndatabase { name wn; handler \"dictorg dbdir=/usr/share/dictd database=wn\"; }\n", "load-module dictorg { command \"dictorg dbdir=/usr/share/dictd\"; }\ndatabase { name wn; handler \"dictorg database=wn\"; }\n"}
	case "broken-reply":
		return Explanation{"dicod puts the banner, the host name, and each database's name and description into its replies as they are. Each must be one line, a name must be one word, and the banner may have no `<` or `>`. Longer text belongs in `info` or `server-info`.", "initial-banner-text \"Write to <help@example.org>\";\n", "initial-banner-text \"Write to help@example.org\";\n"}
	case "unknown-strategy":
		return Explanation{"The limits in the block apply to no strategy, so the searches that you meant to forbid are allowed.", "strategy prefx { deny-all yes; }\n", "strategy prefix { deny-all yes; }\n"}
	case "no-effect":
		return Explanation{"The program accepts the text and never uses it.", "program imap4d { port 1143; }\nport 2143;\n", "port 2143;\nprogram imap4d { port 1143; }\n"}
	case "no-tls":
		return Explanation{"Clients may send their passwords in the clear, or may not be able to connect at all.", "tls-mode required;\n", "tls-mode required;\ntls { ssl-certificate-file /etc/ssl/mail.pem; ssl-key-file /etc/ssl/mail.key; }\n"}
	case "stops-program":
		return Explanation{"Each program refuses to start if it does not know a shared statement. So a setting that is meant for a server also stops `mda`, which delivers mail, and `mail`, which reads it.", "max-children 40;\n", "program imap4d { max-children 40; }\n"}
	case "no-mail":
		return Explanation{"The program accepts a sender, a mailer or a mailbox that cannot work as you have written it.", "address { email-domain ann@example.org; }\n", "address { email-addr ann@example.org; }\n"}
	case "no-watcher":
		return Explanation{"direvent 5.2 crashes at startup if it has nothing to watch.", "debug 1;\n", "debug 1;\nwatcher {\n    path /srv/in;\n    command /usr/local/bin/import;\n}\n"}
	case "command-path":
		return Explanation{"direvent 5.2 does not search `PATH`, so the command never runs.", "watcher {\n    path /srv/in;\n    command \"touch /srv/changed\";\n}\n", "watcher {\n    path /srv/in;\n    command \"/usr/bin/touch /srv/changed\";\n}\n"}
	case "shell-syntax":
		return Explanation{"No shell runs the command, so `>`, `|` or `&&` is passed to the program as an argument.", "watcher {\n    path /srv/in;\n    command \"/bin/date >>/srv/log\";\n}\n", "watcher {\n    path /srv/in;\n    command \"/bin/date >>/srv/log\";\n    option (shell);\n}\n"}
	case "shell-injection":
		return Explanation{"direvent pastes the file's name into the shell command, so anyone who can create a file can run commands.", "watcher {\n    path /srv/in;\n    command \"/usr/bin/gzip $file\";\n    option (shell);\n}\n", "watcher {\n    path /srv/in;\n    command \"/usr/bin/gzip -- \\\"$file\\\"\";\n}\n"}
	case "unquoted-macro":
		return Explanation{"direvent 5.2 splits a name with spaces into several arguments, and runs nothing for a name with an apostrophe.", "watcher {\n    path /srv/in;\n    command \"/usr/local/bin/import $file\";\n}\n", "watcher {\n    path /srv/in;\n    command \"/usr/local/bin/import \\\"$file\\\"\";\n}\n"}
	case "unknown-macro":
		return Explanation{"direvent 5.2 expands only its own macros, so a misspelled one, or a variable such as `$HOME`, is empty.", "watcher {\n    path /srv/in;\n    command \"/usr/local/bin/import \\\"$fiel\\\"\";\n}\n", "watcher {\n    path /srv/in;\n    command \"/usr/local/bin/import \\\"$file\\\"\";\n}\n"}
	case "not-expanded":
		return Explanation{"Only a shell expands `~`, so it is an ordinary character in a path, and in a command without `option (shell)`.", "watcher {\n    path /srv/in;\n    command \"~/bin/sync\";\n}\n", "watcher {\n    path /srv/in;\n    command \"/home/ann/bin/sync\";\n}\n"}
	case "self-trigger":
		return Explanation{"A command runs in the directory of its event, so a file that it writes there starts it again. Only the plain cases are found: a redirection, and the last argument of `cp`, `mv` or `ln`.", "watcher {\n    path /srv/in;\n    event create;\n    command \"/bin/cp \\\"$file\\\" \\\"$file.bak\\\"\";\n}\n", "watcher {\n    path /srv/in;\n    event create;\n    command \"/bin/cp \\\"$file\\\" /srv/backup/\";\n}\n"}
	case "single-file":
		return Explanation{"Most editors save by renaming. direvent 5.2 goes on watching the old file, and misses each later change. A path counts as a file if it has a suffix such as `.conf` or `.json`, or if `--check-host` finds a file there.", "watcher {\n    path /etc/app.conf;\n    event write;\n    command \"/usr/bin/systemctl reload app\";\n}\n", "watcher {\n    path /etc;\n    file app.conf;\n    event (create, write);\n    command \"/usr/bin/systemctl reload app\";\n}\n"}
	case "joined-patterns":
		return Explanation{"In Direvent 5.2, adjacent strings are joined into one pattern, which matches none of the files that you meant.", "watcher {\n    path /srv/in;\n    command /usr/local/bin/import;\n    file \"*.c\" \"*.h\";\n}\n", "watcher {\n    path /srv/in;\n    command /usr/local/bin/import;\n    file (\"*.c\", \"*.h\");\n}\n"}
	case "negated-patterns":
		return Explanation{"A watcher reacts to a file if any one of its patterns matches. A pattern that starts with `!` matches every other name, so with two such patterns every name matches at least one, and nothing is excluded.", "watcher {\n    path /srv/in;\n    command /usr/local/bin/import;\n    file (\"!*.c\", \"!*.h\");\n}\n", "watcher {\n    path /srv/in;\n    command /usr/local/bin/import;\n    file \"!/\\\\.(c|h)$/\";\n}\n"}
	case "zero-timeout":
		return Explanation{"In direvent 5.2 a timeout of 0 does not mean no limit, so each command is killed at once.", "watcher {\n    path /srv/in;\n    command /usr/local/bin/import;\n    timeout 0;\n}\n", "watcher {\n    path /srv/in;\n    command /usr/local/bin/import;\n    timeout 86400;\n}\n"}
	case "user-change":
		return Explanation{"Once direvent has given up root it cannot become another user, so the watcher's command never runs.", "user nobody;\nwatcher {\n    path /srv/in;\n    command /usr/local/bin/import;\n    user www-data;\n}\n", "watcher {\n    path /srv/in;\n    command /usr/local/bin/import;\n    user www-data;\n}\n"}
	case "shadowed-path":
		return Explanation{"If two watchers name one directory by different paths, direvent 5.2 gives its events to only one of them, and the other misses them.", "watcher { path /srv/in; command /usr/local/bin/import; }\nwatcher { path /srv/in/; command /usr/local/bin/notify; }\n", "watcher { path /srv/in; command /usr/local/bin/import; }\nwatcher { path /srv/in; command /usr/local/bin/notify; }\n"}
	case "missing-program":
		return Explanation{"The watcher receives its events, but its command fails every time.", "watcher {\n    path /tmp;\n    command /bin/ture;\n}\n", "watcher {\n    path /tmp;\n    command /bin/true;\n}\n"}
	case "missing-module":
		return Explanation{"dicod starts without the databases that use the module.", "load-module dictog;\n", "load-module dictorg;\n"}
	case "missing-dictionary":
		return Explanation{"dicod starts without the database.", "load-module outline;\ndatabase { name wn; handler \"outline /nonexistent/wn.out\"; }\n", "load-module outline;\ndatabase { name wn; handler \"outline /dev/null\"; }\n"}
	case "missing-directory":
		return Explanation{"Whatever needs the directory does not work. A watcher of direvent does nothing until the directory appears, and can crash direvent 5.2. dicod cannot listen on a socket in that directory.", "watcher {\n    path /nonexistent;\n    command /bin/true;\n}\n", "watcher {\n    path /tmp;\n    command /bin/true;\n}\n"}
	case "skipped-directory":
		return Explanation{"A watcher with a `recursive` path can miss the files in a subdirectory.", "watcher {\n    path in recursive;\n    file \"*.c\";\n    command /bin/true;\n}\n", "watcher {\n    path in recursive;\n    command /bin/true;\n}\n"}
	case "older-daemon":
		return Explanation{"The file is right for the release that you have checked it for, but the release that is installed on this machine would refuse it.", "watcher {\n    path /tmp;\n    command /bin/true;\n    max-instances 2;\n}\n", "watcher {\n    path /tmp;\n    command /bin/true;\n}\n"}
	case "changed-behavior":
		return Explanation{"After an upgrade the daemon does something else, and says nothing.", "watcher { path /srv; event write; command /bin/true; option (wait); }\n", "watcher { path /srv; event (write, CLOSE_WRITE); command /bin/true; option (wait); }\n"}
	case "failure":
		return Explanation{"`grecs-conf` or `grecs-lint` could not do what you asked, or has done it with a side effect that you may not expect.", "$ echo 'port 80;' >app.conf && ln app.conf link.conf\n$ grecs-conf set app.conf .port 81\n", "$ ln -sf app.conf link.conf\n$ grecs-conf set app.conf .port 82\n"}
	case "limit":
		return Explanation{"Whatever lies beyond a limit is not read or not shown, so the result is incomplete.", "$ yes 'match \"\\.png\";' | head -n 101 | grecs-lint - 2>&1 | tail -n 1\n", "$ yes 'match \"\\\\.png\";' | head -n 101 | grecs-lint -\n"}
	case "unreadable":
		return Explanation{"The file does not exist, is a directory where a file is needed, or may not be read by this user.", "$ grecs-lint app.conf\n", "$ echo 'port 80;' >app.conf && grecs-lint app.conf\n"}
	case "encoding":
		return Explanation{"A file must be text with no NUL byte. If an editor has saved it in another encoding, save it as UTF-8.", "$ printf 'port\\0 80;' | grecs-lint - 2>&1 | head -n 1\n", "$ printf 'port 80;' | grecs-lint -\n"}
	case "bad-include":
		return Explanation{"The statements of the included file cannot be loaded, so the configuration would be incomplete.", "#include \"app.conf\"\n", "#include_once \"app.conf\"\n"}
	case "variable":
		return Explanation{"With `--env`, a variable that is not set is an error, so that no setting is empty by accident. Set it, or give a default.", "port $APP_PORT;\n", "port ${APP_PORT:-80};\n"}
	case "stray-character":
		return Explanation{"An unquoted value may have only letters, digits and a few signs. Put any other in quotes.", "greeting hello!;\n", "greeting \"hello!\";\n"}
	case "script":
		return Explanation{"A file in the language cond or stack has a mistake in a condition or in its code, so it is not known which statements the file has.", "[ big ]\nworkers 16;\n", "{ big = True }\n[ big ]\nworkers 16;\n"}
	case "missing-keyword":
		return Explanation{"The program cannot use this block, or this file, without the keyword that the message names.", "watcher { command /bin/true; }\n", "watcher { path /srv; command /bin/true; }\n"}
	case "missing-value":
		return Explanation{"The keyword needs more values than the statement has. To get the default, leave the whole statement out.", "max-children;\n", "max-children 16;\n"}
	case "duplicate":
		return Explanation{"Two blocks that the program would merge into one have different tags, so one tag would be lost.", "syslog a { tag one; }\nsyslog b { facility cron; }\nwatcher { path /srv; command /bin/true; }\n", "syslog { tag one; facility cron; }\nwatcher { path /srv; command /bin/true; }\n"}
	case "release-difference":
		return Explanation{"Each release accepts the file, but an upgrade would change what it means. The message shows both readings.", "m4_define([TAG], [dico])\n#include \"part.conf\"\n", "log-tag dico;\n"}
	case "override":
		return Explanation{"An override that cannot be applied is an error, since the program would otherwise run without the setting.", "mydaemon --set '.server=w*.port=80'\n", "mydaemon --set .server=web.port=80\n"}
	case "bad-schema":
		return Explanation{"`--schema` takes the text that a daemon prints for `--config-help`, and not a configuration.", "$ echo 'port {' >app.schema && echo 'port 80;' >app.conf\n$ grecs-lint --schema=app.schema app.conf\n", "$ echo 'port <number>;' >app.schema\n$ grecs-lint --schema=app.schema app.conf\n"}
	case "unprintable":
		return Explanation{"The file is valid, but printing it in this format would change a value. Use another format.", "$ printf 'name \"\\377\";' | grecs-lint --dump=json - 2>&1 | head -n 1\n", "$ printf 'name \"\\377\";' | grecs-lint --dump=path - >listing\n"}
	case "template":
		return Explanation{"The tags of a template are syntax errors, so only the finished file can be checked. Tags within strings and comments are only text.", "max-children {{ workers }};\n", "max-children 16;\n"}
	}
	return Explanation{}
}
