; Inno Setup: an installer for the current user, which needs no administrator. Give /DVersion=x.y.z.
[Setup]
AppId=org.gonia.Gonia
AppName=Gonia
AppVersion={#Version}
PrivilegesRequired=lowest
DefaultDirName={autopf}\Gonia
DisableProgramGroupPage=yes
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
LicenseFile=..\LICENSE
UninstallDisplayIcon={app}\gonia.exe
OutputDir=..\dist
OutputBaseFilename=gonia-{#Version}-windows-setup
WizardStyle=modern

[Tasks]
Name: desktopicon; Description: "{cm:CreateDesktopIcon}"

[InstallDelete]
; An older release's libraries must not mix with these.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "..\dist\gonia\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\Gonia"; Filename: "{app}\gonia.exe"
Name: "{autodesktop}\Gonia"; Filename: "{app}\gonia.exe"; Tasks: desktopicon

[Registry]
Root: HKA; Subkey: "Software\Classes\.gonia"; ValueType: string; ValueData: "Gonia.Measurement"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Gonia.Measurement"; ValueType: string; ValueData: "Gonia measurement"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Gonia.Measurement\shell\open\command"; ValueType: string; ValueData: """{app}\gonia.exe"" ""%1"""

[Run]
Filename: "{app}\gonia.exe"; Description: "{cm:LaunchProgram,Gonia}"; Flags: nowait postinstall skipifsilent
