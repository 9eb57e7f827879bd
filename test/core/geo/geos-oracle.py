"""Judges searches with GEOS. Reads outlines and searches as JSON, all in one plane, and prints a verdict for each."""
import json
import sys

from osgeo import ogr

given = json.load(sys.stdin)
outlines = [ogr.CreateGeometryFromJson(json.dumps(outline)) for outline in given["outlines"]]
valid = [outline.IsValid() for outline in outlines]


def buffered(area, metres):
    if area.GetGeometryName() != "LINESTRING":
        return area.Buffer(metres, 256)
    # GEOS can leave a false hole in the buffer of a closed line, so each segment is buffered alone.
    points = area.GetPoints()
    pieces = ogr.Geometry(ogr.wkbMultiPolygon)
    for ends in zip(points, points[1:]):
        segment = ogr.CreateGeometryFromJson(json.dumps({"type": "LineString", "coordinates": ends}))
        pieces.AddGeometry(segment.Buffer(metres, 256))
    return pieces.UnionCascaded()


def judge(search):
    if not valid[search["outline"]]:
        return None
    outline = outlines[search["outline"]]
    area = ogr.CreateGeometryFromJson(json.dumps(search["geometry"]))
    origin = ogr.CreateGeometryFromJson(json.dumps(search["origin"]))
    metres = search["buffer"]

    def covers(margin):
        return outline.Within(buffered(area, metres + margin))

    # A buffer is only a polygon to GEOS, so there is no verdict on a record that its edge all but touches.
    gap = outline.Distance(area)
    maybe = gap <= metres and covers(0.05 + metres * 1e-5)
    surely = maybe and covers(-0.001 - metres * 1e-5)
    return {
        "touches": gap <= metres,
        "within": surely if surely == maybe else None,
        "distance": outline.Distance(origin),
    }


json.dump([judge(search) for search in given["searches"]], sys.stdout)
