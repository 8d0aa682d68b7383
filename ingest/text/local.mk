noinst_LTLIBRARIES += libtext.la
libtext_la_SOURCES = \
	ingest/simulate.c ingest/simulate.h \
	ingest/simulate_coast.c ingest/simulate_coast.h \
	ingest/simulate_ocean.c ingest/simulate_ocean.h \
	ingest/text/buoydata.c ingest/text/buoydata.h \
	ingest/text/cells.c ingest/text/cells.h \
	ingest/text/columns.c ingest/text/columns.h \
	ingest/text/encoding.c ingest/text/encoding.h \
	ingest/text/lines.c ingest/text/lines.h \
	ingest/text/number.c ingest/text/number.h \
	ingest/text/row_time.c ingest/text/row_time.h \
	ingest/text/rows.c ingest/text/rows.h \
	ingest/text/stream.c ingest/text/stream.h \
	ingest/text/table.c ingest/text/table.h \
	ingest/text/text.c ingest/text/text.h \
	ingest/text/values.c ingest/text/values.h
libtext_la_LIBADD = $(ZLIB_LIBS)
