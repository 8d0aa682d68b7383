noinst_LTLIBRARIES += libcli.la
libcli_la_SOURCES = \
	src/cli/arguments.c src/cli/arguments.h \
	src/cli/cluster.c \
	src/cli/command.c src/cli/command.h \
	src/cli/console.c src/cli/console.h \
	src/cli/curves.c \
	src/cli/help.c src/cli/help.h \
	src/cli/info.c \
	src/cli/ingest.c \
	src/cli/json.c src/cli/json.h \
	src/cli/options.c src/cli/options.h \
	src/cli/printable.c src/cli/printable.h \
	src/cli/process.c src/cli/process.h \
	src/cli/progress.c src/cli/progress.h \
	src/cli/report.c src/cli/report.h \
	src/cli/settings.c src/cli/settings.h \
	src/cli/simulate.c \
	src/cli/spelling.c src/cli/spelling.h \
	src/cli/threads.c src/cli/threads.h \
	src/cli/values.c src/cli/values.h \
	src/cli/verify.c

# The libraries of the program, each before those that it calls.
program_libraries = libcli.la libpipeline.la libcurves.la libexport.la libingest.la \
	libgeo.la libcover.la libteamlaunch.la libteam.la libbase.la \
	$(GDAL_LIBS) $(CAIRO_LIBS) $(PROJ_LIBS) $(NETCDF_LIBS) $(ZLIB_LIBS)

bin_PROGRAMS += driftcover
driftcover_SOURCES = src/cli/main.c
driftcover_LDADD = $(program_libraries)

noinst_PROGRAMS = src/cli/describe
src_cli_describe_SOURCES = \
	src/cli/completion.c src/cli/completion.h \
	src/cli/describe.c \
	src/cli/manual.c src/cli/manual.h
src_cli_describe_LDADD = $(program_libraries)

nodist_man1_MANS = driftcover.1
bashcompletiondir = $(datadir)/bash-completion/completions
nodist_bashcompletion_DATA = completion/driftcover
CLEANFILES += driftcover.1 completion/driftcover

driftcover.1: src/cli/describe$(EXEEXT)
	$(AM_V_GEN)src/cli/describe$(EXEEXT) manual > $@.part && mv $@.part $@

completion/driftcover: src/cli/describe$(EXEEXT)
	@$(MKDIR_P) completion
	$(AM_V_GEN)src/cli/describe$(EXEEXT) completion > $@.part && mv $@.part $@
