libprogram_a_SOURCES += \
	src/cli/arguments.c \
	src/cli/commands.c src/cli/command.h \
	src/cli/console.c src/cli/console.h \
	src/cli/help.c src/cli/help.h \
	src/cli/print.c src/cli/print.h \
	src/cli/process.c src/cli/process.h \
	src/cli/summary.c src/cli/summary.h src/cli/journeys.c

bin_PROGRAMS += driftcover
driftcover_SOURCES = src/cli/main.c
driftcover_LDADD = $(program_libraries)

if !CROSS_COMPILING
noinst_PROGRAMS = src/cli/describe
endif
src_cli_describe_SOURCES = src/cli/describe.c
src_cli_describe_LDADD = $(program_libraries)

nodist_man1_MANS = driftcover.1
bashcompletiondir = $(datadir)/bash-completion/completions
nodist_bashcompletion_DATA = completion/driftcover
CLEANFILES += driftcover.1 completion/driftcover

# A cross build cannot run `describe`, so the tarball has copies of what it writes.
dist-hook: driftcover.1 completion/driftcover
	$(MKDIR_P) $(distdir)/src/cli/made
	cp driftcover.1 completion/driftcover $(distdir)/src/cli/made

if CROSS_COMPILING
driftcover.1 completion/driftcover:
	@$(MKDIR_P) completion
	$(AM_V_GEN)cat $(srcdir)/src/cli/made/$(@F) > $@.part && mv $@.part $@ || \
	    { echo "A cross build needs the tarball: run 'make dist' in a native build." >&2; false; }
else
driftcover.1: src/cli/describe$(EXEEXT)
	$(AM_V_GEN)src/cli/describe$(EXEEXT) manual > $@.part && mv $@.part $@

completion/driftcover: src/cli/describe$(EXEEXT)
	@$(MKDIR_P) completion
	$(AM_V_GEN)src/cli/describe$(EXEEXT) completion > $@.part && mv $@.part $@
endif
