# PyInstaller recipe: a folder, not one file, which would unpack itself at every start. No UPX: virus scanners flag it.
from pathlib import Path

root = Path(SPECPATH)
# Commands and heavy modules are imported by name when they are needed, which the analysis cannot see.
own_modules = [
    ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__")
    for package in ("app", "core")
    for path in (root / package).rglob("*.py")
    if path.stem != "__main__"
]
analysis = Analysis(
    [str(root / "app" / "__main__.py")],
    pathex=[str(root)],
    hiddenimports=own_modules,
    datas=[(str(path), "resources") for path in (root / "resources").glob("*.*") if path.suffix != ".py"],
    excludes=["tkinter", "matplotlib", "numba", "pyarrow", "torch", "pytest", "hypothesis", "mypy"],
)
program = EXE(PYZ(analysis.pure), analysis.scripts, exclude_binaries=True, name="gonia", console=False, upx=False)
COLLECT(program, analysis.binaries, analysis.datas, name="gonia", upx=False)
