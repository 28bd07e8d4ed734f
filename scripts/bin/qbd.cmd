@echo off
rem Runs qbd on its own Java runtime, or on the one in JAVA_HOME if the archive was built for another system.
setlocal
set "QBD_JAVA=%~dp0..\runtime\bin\java.exe"
if not exist "%QBD_JAVA%" set "QBD_JAVA=%JAVA_HOME%\bin\java.exe"
if not exist "%QBD_JAVA%" (
  echo qbd: this archive has no Java for Windows; set JAVA_HOME to a JDK 25 or newer 1>&2
  exit /b 1
)
"%QBD_JAVA%" "@%~dp0jvm.options" -XX:MaxNewSize=64m %QBD_JAVA_OPTS% -cp "%~dp0..\lib\*" qbd.cli.Main %*
exit /b %ERRORLEVEL%
