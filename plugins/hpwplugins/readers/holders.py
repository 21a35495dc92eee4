"""The readers, other than of text, Excel and NumPy, whose `table` can be taken as any shape."""

from hpwplugins.readers.binary.parquet import ParquetReader
from hpwplugins.readers.json.json_data import JsonReader
from hpwplugins.readers.maps.geopackage import GeoPackageReader
from hpwplugins.readers.maps.shapefile import ShapefileReader

TABLE_READERS = (ParquetReader(), JsonReader(), ShapefileReader(), GeoPackageReader())
