"""Made-up inspection files."""

BORE = (12.011, 12.008, 12.014, 12.009, 12.012, 12.007)
STEP = (4.98, 5.01, 5.03, 4.99, 5.0, 5.02)
MILLIMETRES = "<LinearUnit><UnitName>mm</UnitName></LinearUnit>"


def tolerance(low, high, as_limits="false"):
    return (
        f"<Tolerance><MaxValue>{high}</MaxValue><MinValue>{low}</MinValue>"
        f"<DefinedAsLimit>{as_limits}</DefinedAsLimit></Tolerance>"
    )


def qif(definition, nominal, parts, *, kind="Diameter", version=3, units=MILLIMETRES, more=""):
    """One characteristic. Each of `parts` is a reading, or a list of the `Value` elements of one part."""
    word, tag = ("Measurement" if version == 3 else "Actual"), f"{kind}Characteristic"
    results = "".join(
        f"<MeasurementResults><MeasuredCharacteristics><Characteristic{word}s>"
        + "".join(
            f"<{tag}{word}><CharacteristicItemId>3</CharacteristicItemId>{value}</{tag}{word}>"
            for value in (part if isinstance(part, list) else [f"<Value>{part}</Value>"])
        )
        + f"</Characteristic{word}s></MeasuredCharacteristics></MeasurementResults>"
        for part in parts
    )
    target = "" if nominal is None else f"<TargetValue>{nominal}</TargetValue>"
    return f"""<?xml version="1.0"?>
<QIFDocument xmlns="http://qifstandards.org/xsd/qif{version}">
<FileUnits><PrimaryUnits>{units}</PrimaryUnits></FileUnits><Characteristics>{more}
<CharacteristicDefinitions><{tag}Definition id="1">{definition}</{tag}Definition></CharacteristicDefinitions>
<CharacteristicNominals><{tag}Nominal id="2"><CharacteristicDefinitionId>1</CharacteristicDefinitionId>
{target}</{tag}Nominal></CharacteristicNominals>
<CharacteristicItems><{tag}Item id="3"><Name>Bore</Name><CharacteristicNominalId>2</CharacteristicNominalId>
</{tag}Item></CharacteristicItems></Characteristics>
<Results><MeasurementResultsSet>{results}</MeasurementResultsSet></Results></QIFDocument>"""


QIF = qif(tolerance(0, 0.018), 12, BORE)
DFQ_HEAD = (
    "K0100 2\nK1001 4711\nK2002/1 Bore\nK2101/1 12\nK2110/1 12\nK2111/1 12.018\n"
    "K2002/2 Step\nK2101/2 5\nK2112/2 -0.1\nK2113/2 0.1\nK2142/0 mm\n"
)


def dfq(bore=BORE, step=STEP):
    return DFQ_HEAD + "".join(f"{a}\x140\x0f{b}\x140\n" for a, b in zip(bore, step, strict=True))


BY_COLUMN = (
    "Part,Bore,Step\nNominal,12,5\nUSL,12.018,5.1\nLSL,12,4.9\n"
    + "".join(f"P{n},{a},{b}\n" for n, (a, b) in enumerate(zip(BORE, STEP, strict=True)))
    + "Mean,12.0102,5.005\nCpk,0.99,1.69\n"
)
BY_ROW = "Serial,Feature,Nominal,+Tol,-Tol,Actual\n" + "".join(
    f"{n},Bore,12,0.018,0,{a}\n{n},Step,5,0.1,0.1,{b}\n"
    for n, (a, b) in enumerate(zip(BORE, STEP, strict=True))
)
FIRST_ARTICLE = (
    "Form 3: Characteristic Accountability\n1. Part Number,4711\n"
    "5. Char No.,6. Reference Location,8. Requirement,9. Results\n"
    '1,A2,4X Ø.250 +.003/-.001 THRU,".2510, .2505, .2512, .2499"\n2,B1,Deburr,Accept\n'
    "3,B2,.030 MAX,.012\n4,C1,1.500 ±.005,1.498\n,,,1.501\n"
)
