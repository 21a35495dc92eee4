"""`sample:airports`, from the airportsdata package."""

from hpwcore import Dataset, Reader, ReadOptions, Source, points_dataset


class AirportsReader(Reader):
    """Every airport that has an IATA code, in the order of the codes."""

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        import airportsdata

        options.refuse_columns("The sample")
        airports = airportsdata.load("IATA")
        codes = sorted(airports)
        return points_dataset(
            [(airports[code]["lat"], airports[code]["lon"]) for code in codes],
            origin=f"airportsdata {airportsdata.__version__}",
            names=codes,
            metric="haversine",
            notes=["latitude and longitude of each airport", "names from the IATA codes"],
        )
