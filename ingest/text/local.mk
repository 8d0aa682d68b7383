noinst_LTLIBRARIES += libtext.la
libtext_la_SOURCES = \
	ingest/text/encoding.c ingest/text/encoding.h \
	ingest/text/lines.c ingest/text/lines.h \
	ingest/text/number.c ingest/text/number.h \
	ingest/text/stream.c ingest/text/stream.h \
	ingest/text/text.h
libtext_la_LIBADD = $(ZLIB_LIBS)
