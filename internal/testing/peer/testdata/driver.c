/* Asks the C libraries what a file means. They are loaded at run time, so this
 * needs no headers; and it is a process of its own, since libgrecs keeps global
 * state and crashes on some input.
 *
 *   driver [-c] [-I DIR] [-p COMMAND] [-r] [-m PATTERN] [-l] FILE   libgrecs's listing
 *   driver -t COUNT FILE      nanoseconds for each of COUNT calls of grecs_parse
 *   driver -q FILE            parse, and print nothing
 *   driver -i TYPE FILE       libinn's parameters for each group of TYPE, or "" for the top
 *   driver -n i|u|r FILE      libinn's signed, unsigned or real value of the parameter n, if it has one
 *   driver -w FLAGS TEXT [NAME=VALUE]...   the words of wordsplit, each ended by a NUL
 *
 * Exit status: 0 read, 1 refused, 3 the library is not installed.
 */
#include <dlfcn.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { REFUSED = 1, ABSENT = 3 };
enum { CONCATENATE = 0x02, LISTING = 0x5300, WITH_LOCUS = 0x2000 };

static void *library;

static void *symbol(const char *name) {
	void *address = library ? dlsym(library, name) : NULL;
	if (!address) {
		fprintf(stderr, "%s\n", dlerror());
		exit(ABSENT);
	}
	return address;
}

#define CALL(result, name, ...) ((result (*)())symbol(name))(__VA_ARGS__)

static void *need(void *parsed) {
	if (!parsed)
		exit(REFUSED);
	return parsed;
}

static void time_parses(const char *file, int count) {
	void *(*parse)(const char *) = symbol("grecs_parse");
	while (count-- > 0) {
		struct timespec from, to;
		clock_gettime(CLOCK_MONOTONIC, &from);
		void *tree = need(parse(file));
		clock_gettime(CLOCK_MONOTONIC, &to);
		printf("%lld\n", (to.tv_sec - from.tv_sec) * 1000000000LL + to.tv_nsec - from.tv_nsec);
		CALL(int, "grecs_tree_free", tree);
	}
}

static void print_node(void *node, int flags) {
	CALL(int, "grecs_print_node", node, flags, stdout);
	putchar('\n');
}

struct vector {
	size_t count, allocated;
	char **strings;
};

static int by_name(const void *a, const void *b) { return strcmp(*(char *const *)a, *(char *const *)b); }

static void print_group(void *group) {
	const char *tag = CALL(const char *, "config_group_tag", group);
	struct vector *names = CALL(struct vector *, "config_params", group), *items;
	printf("group %s\n", tag ? tag : "");
	qsort(names->strings, names->count, sizeof(char *), by_name);
	for (size_t i = 0; i < names->count; i++) {
		printf("%s:", names->strings[i]);
		if (CALL(bool, "config_param_list", group, names->strings[i], &items))
			for (size_t j = 0; j < items->count; j++)
				printf(" <%s>", items->strings[j]);
		putchar('\n');
	}
}

static int ask_libinn(const char *type, const char *file) {
	library = dlopen("/usr/lib/news/libinn.so.9", RTLD_LAZY);
	void *top = need(CALL(void *, "config_parse_file", file, NULL));
	if (!*type)
		print_group(top);
	else
		for (void *g = CALL(void *, "config_find_group", top, type); g; g = CALL(void *, "config_next_group", g))
			print_group(g);
	return 0;
}

static int ask_number(const char *kind, const char *file) {
	union { long i; unsigned long u; double r; } value;
	library = dlopen("/usr/lib/news/libinn.so.9", RTLD_LAZY);
	void *top = need(CALL(void *, "config_parse_file", file, NULL));
	if (*kind == 'i' && CALL(bool, "config_param_signed_number", top, "n", &value))
		printf("%ld", value.i);
	if (*kind == 'u' && CALL(bool, "config_param_unsigned_number", top, "n", &value))
		printf("%lu", value.u);
	if (*kind == 'r' && CALL(bool, "config_param_real", top, "n", &value))
		printf("%.16e", value.r);
	return 0;
}

/* The members of its state that are needed, with room for the rest. */
struct splitting {
	size_t count;
	char **words;
	void *before[13];
	char **env;
	void *after[64];
};

static int ask_wordsplit(int flags, const char *text, char **env) {
	struct splitting state = {.env = env};
	library = dlopen("libdico.so.2", RTLD_LAZY);
	if (CALL(int, "wordsplit", text, &state, flags))
		return REFUSED;
	for (size_t i = 0; i < state.count; i++)
		printf("%s%c", state.words[i], 0);
	return 0;
}

int main(int argc, char **argv) {
	if (argc >= 4 && !strcmp(argv[1], "-w"))
		return ask_wordsplit(atoi(argv[2]), argv[3], argv + 4);
	const char *file = argv[argc - 1], *pattern = NULL;
	if (argc == 4 && !strcmp(argv[1], "-i"))
		return ask_libinn(argv[2], file);
	if (argc == 4 && !strcmp(argv[1], "-n"))
		return ask_number(argv[2], file);

	library = dlopen("libdico.so.2", RTLD_LAZY);
	int *options = symbol("grecs_parser_options"), flags = LISTING, count = 0;
	bool reduce = false, quiet = false;
	*options = CONCATENATE;
	*(void **)symbol("grecs_parser_fun") = symbol("grecs_grecs_parser");
	CALL(void, "grecs_include_path_setup", NULL);
	for (int option; (option = getopt(argc - 1, argv, "cI:p:rm:lt:q")) != -1;)
		switch (option) {
		case 'c': *options = 0; break;
		case 'I': CALL(void, "grecs_preproc_add_include_dir", optarg); break;
		case 'p': *(char **)symbol("grecs_preprocessor") = optarg; break;
		case 'r': reduce = true; break;
		case 'm': pattern = optarg; break;
		case 'l': flags |= WITH_LOCUS; break;
		case 't': count = atoi(optarg); break;
		case 'q': quiet = true; break;
		default: return 2;
		}
	if (count) {
		time_parses(file, count);
		return 0;
	}
	void *tree = need(CALL(void *, "grecs_parse", file)), *cursor = NULL;
	if (reduce)
		CALL(int, "grecs_tree_reduce", tree, NULL, 0);
	if (pattern)
		for (void *n = CALL(void *, "grecs_match_first", tree, pattern, &cursor); n; n = CALL(void *, "grecs_match_next", cursor))
			print_node(n, flags);
	else if (!quiet)
		print_node(tree, flags);
	return 0;
}
