"""STEP text with annotations, written as AP242 has them."""

UNITS = """#901=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#902=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#901);
#903=(CONVERSION_BASED_UNIT('inch',#902)LENGTH_UNIT()NAMED_UNIT(*));
#904=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
"""


class Annotations:
    """Each method adds records, and returns the number of the main one. Numbers start at `first`."""

    def __init__(self, first=90_000):
        self.lines, self._next = [UNITS.replace("#90", f"#{first}")], 10 * first + 10
        self.units = {name: f"#{first}{n}" for name, n in (("mm", 1), ("in", 3), ("rad", 4))}

    def add(self, text):
        self._next += 1
        self.lines.append(f"#{self._next}={text};\n")
        return self._next

    def length(self, value, unit="mm", name=None):
        body = f"LENGTH_MEASURE({float(value)!r}),{self.units[unit]}"
        if name is None:
            return self.add(f"LENGTH_MEASURE_WITH_UNIT({body})")
        return self.add(
            f"(MEASURE_REPRESENTATION_ITEM()MEASURE_WITH_UNIT({body})REPRESENTATION_ITEM('{name}'))"
        )

    def aspect(self, *faces, kind="SHAPE_ASPECT"):
        aspect = self.add(f"{kind}('',$,$,.T.)")
        for face in faces:
            self.add(f"GEOMETRIC_ITEM_SPECIFIC_USAGE('','',#{aspect},$,#{face})")
        return aspect

    def dimension(self, nominal, *ends, unit="mm", deviations=None, limits=None, fit=None, note=None):
        aspects = ",".join(f"#{each}" for each in ends)
        size = f"DIMENSIONAL_SIZE({aspects},'diameter')"
        number = self.add(size if len(ends) == 1 else f"DIMENSIONAL_LOCATION('linear distance',$,{aspects})")
        items = [] if nominal is None else [self.length(nominal, unit, "nominal value")]
        items += [
            self.length(v, unit, f"{end} limit")
            for end, v in zip(("lower", "upper"), limits or (), strict=False)
        ]
        items += [self.add(f"DESCRIPTIVE_REPRESENTATION_ITEM('dimensional note','{note}')")] if note else []
        shown = self.add(f"SHAPE_DIMENSION_REPRESENTATION('',({','.join(f'#{n}' for n in items)}),$)")
        self.add(f"DIMENSIONAL_CHARACTERISTIC_REPRESENTATION(#{number},#{shown})")
        if deviations:
            lower, upper = (
                self.length(*each) if isinstance(each, tuple) else self.length(each, unit)
                for each in deviations
            )
            self.add(f"PLUS_MINUS_TOLERANCE(#{self.add(f'TOLERANCE_VALUE(#{lower},#{upper})')},#{number})")
        if fit:
            self.add(f"PLUS_MINUS_TOLERANCE(#{self.add(f'LIMITS_AND_FITS({fit})')},#{number})")
        return number

    def datum(self, letter, *faces):
        datum, feature = self.add(f"DATUM('',$,$,.F.,'{letter}')"), self.aspect(*faces, kind="DATUM_FEATURE")
        self.add(f"SHAPE_ASPECT_RELATIONSHIP('',$,#{feature},#{datum})")
        return datum

    def frame(self, kind, zone, aspect, *datums, more="", unit="mm"):
        """A datum is its number, or (number, modifier)."""
        boxes = [
            self.add(f"DATUM_REFERENCE_COMPARTMENT('',$,$,.F.,#{datum},{modifier})")
            for each in datums
            for datum, modifier in [
                (each[0], f"(SIMPLE_DATUM_REFERENCE_MODIFIER(.{each[1]}.))")
                if isinstance(each, tuple)
                else (each, "$")
            ]
        ]
        system = self.add(f"DATUM_SYSTEM('',$,$,.F.,({','.join(f'#{n}' for n in boxes)}))")
        own = f"GEOMETRIC_TOLERANCE('','',#{self.length(zone, unit)},#{aspect})"
        return self.add(
            f"({own}GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE((#{system})){more}{kind}_TOLERANCE())"
        )

    def into(self, text):
        before, end, after = text.rpartition("ENDSEC;")
        return before + "".join(self.lines) + end + after


BARE = r"""ISO-10303-21;
HEADER;
FILE_NAME('a;b #77 /* it''s */','',(''),(''),'','','');
ENDSEC;
DATA;
/* a comment; with #78 and ' in it */
#1=ADVANCED_FACE('',(),$,.T.);
#2=ADVANCED_FACE('',(),$,.T.);
#3 = PRODUCT('7','Geh\X2\00E4\X0\use ''A''; #79','',());
#4=PRODUCT_DEFINITION_FORMATION('','',#3);
#5=PRODUCT_DEFINITION('','',#4,$);
#6=PRODUCT_DEFINITION_SHAPE('','',#5);
#7=MANIFOLD_SOLID_BREP('',$);
#8=ADVANCED_BREP_SHAPE_REPRESENTATION('',
  (#7),$);
#9=SHAPE_DEFINITION_REPRESENTATION(#6,#8);
ENDSEC;
END-ISO-10303-21;
"""
MMC = "GEOMETRIC_TOLERANCE_WITH_MODIFIERS((.MAXIMUM_MATERIAL_REQUIREMENT.))"


def annotated():
    """`BARE` with one annotation of each common kind."""
    notes = Annotations()
    one, other = notes.aspect(1), notes.aspect(2)
    notes.dimension(35, one, other, deviations=(-0.2, 0))
    notes.dimension(0.017, one, unit="in", limits=(0.012, 0.022))
    notes.dimension(25, other, fit="'H','hole','7',''")
    notes.frame(
        "POSITION",
        0.04,
        one,
        notes.datum("B", 2),
        (notes.datum("A", 1), "LEAST_MATERIAL_REQUIREMENT"),
        more=MMC,
        unit="in",
    )
    return notes.into(BARE)
