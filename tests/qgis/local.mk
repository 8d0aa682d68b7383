TESTS += tests/qgis/run
EXTRA_DIST += tests/qgis/render.py tests/qgis/run tests/qgis/test_qgis.py
