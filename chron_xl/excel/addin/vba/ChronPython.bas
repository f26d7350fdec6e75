' The way to Python: xlwings' DLL starts it, keeps it for the session and restarts it if it dies.
Option Explicit
Option Private Module

#If Win64 Then
Private Const DLL_NAME As String = "xlwings64.dll"
Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64.dll" (ByRef result As Variant, ByVal commandLine As String, ByVal mode As Long) As Long
#Else
Private Const DLL_NAME As String = "xlwings32.dll"
Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32.dll" (ByRef result As Variant, ByVal commandLine As String, ByVal mode As Long) As Long
#End If
Private Declare PtrSafe Function LoadLibraryA Lib "kernel32" (ByVal fileName As String) As LongPtr

Public Const CHRON_ERROR As Long = 1000
Private Const START_IF_NEEDED As Long = 1

Private dllLoaded As Boolean
Private failure As String
Private failedAt As Date

' A start can take two minutes to fail, so the cells that follow get the same answer at once.
Public Function ChronServer() As Object
    If failure <> "" And Abs(DateDiff("s", failedAt, Now)) < 60 Then Err.Raise CHRON_ERROR, , failure
    Dim result As Variant
    If Not dllLoaded Then dllLoaded = (LoadLibraryA(ChronDllFolder() & "\" & DLL_NAME) <> 0)
    If Not dllLoaded Then Fail "Cannot load " & DLL_NAME & " from " & ChronDllFolder()
    If XLPyDLLActivateAuto(result, ChronCommand(), START_IF_NEEDED) <> 0 Then Fail CStr(result)
    Set ChronServer = result
End Function

Public Sub ChronForgetFailure()
    failure = ""
End Sub

Private Sub Fail(ByVal detail As String)
    failure = "chron_xl cannot start Python. Run Doctor.cmd or ""chron-xl doctor"" to learn why. " & detail
    failedAt = Now
    Err.Raise CHRON_ERROR, , failure
End Sub
