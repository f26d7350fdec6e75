' Mends a workbook from another computer or from Calc. It runs as each one opens, so it needs no Python.
Option Explicit
Option Private Module

' Other workbooks must not open slowly. A sheet with more formulas than this has only its errors
' looked at, and the search ends if that many cells show no call to our functions.
Private Const QUICK_SCAN As Long = 2000
Private Const CALC_ENDING As String = "<"""",CHRON_XL.RESULT(),CHRON_XL.RESULT()&"""")"

Private links As Long, formulas As Long, refusals As Long, seen As Long

' Gives the number of links mended, of formulas entered again, and of changes that Excel refused.
Public Function ChronRepair(ByVal book As Workbook, ByVal thorough As Boolean) As Variant
    Dim linked As Boolean, sheet As Worksheet, known As String
    links = 0: formulas = 0: refusals = 0: seen = 0
    linked = Relink(book)
    known = " " & ChronFunctionNames() & " "
    For Each sheet In book.Worksheets
        MendSheet sheet, known, thorough, linked
    Next sheet
    ChronRepair = Array(links, formulas, refusals)
End Function

Public Sub ChronRepairQuietly(ByVal book As Workbook)
    On Error GoTo finished
    If book.IsAddin Then Exit Sub
    Dim wasSaved As Boolean
    wasSaved = book.Saved
    ChronRepair book, False
    If links + formulas > 0 Then book.Saved = wasSaved
finished:
End Sub

' Types a formula, and says whether Excel took it. Older Excels have no Formula2, hence "As Object".
Public Function ChronEnter(ByVal area As Object, ByVal source As String, ByVal asArray As Boolean) As Boolean
    On Error GoTo refused
    If asArray Then
        area.FormulaArray = source
    ElseIf Spills(area) Then
        area.Formula2 = source
    Else
        area.Formula = source
    End If
    ChronEnter = True
refused:
End Function

Private Function Spills(ByVal area As Object) As Boolean
    On Error GoTo older
    Spills = (VarType(area.Cells(1, 1).Formula2) = vbString)
older:
End Function

' Points every link to a chron_xl.xlam at this one, and says whether the workbook has such a link.
Private Function Relink(ByVal book As Workbook) As Boolean
    Dim sources As Variant, source As Variant, alerts As Boolean
    sources = book.LinkSources(xlExcelLinks)
    If Not IsArray(sources) Then Exit Function
    For Each source In sources
        If LCase$("\" & Replace(source, "/", "\")) Like "*\chron_xl.xlam" Then
            Relink = True
            If LCase$(source) <> LCase$(ThisWorkbook.FullName) Then
                alerts = Application.DisplayAlerts
                Application.DisplayAlerts = False
                On Error Resume Next
                book.ChangeLink source, ThisWorkbook.FullName, xlLinkTypeExcelLinks
                If Err.Number = 0 Then links = links + 1 Else refusals = refusals + 1
                On Error GoTo 0
                Application.DisplayAlerts = alerts
            End If
        End If
    Next source
End Function

Private Sub MendSheet(ByVal sheet As Worksheet, ByVal known As String, ByVal thorough As Boolean, ByVal linked As Boolean)
    Dim found As Range, cell As Range
    If SearchEnded(thorough Or linked) Then Exit Sub
    Set found = FormulaCells(sheet, xlErrors + xlLogical + xlNumbers + xlTextValues)
    If found Is Nothing Then Exit Sub
    If Not thorough And (linked Or found.CountLarge > QUICK_SCAN) Then Set found = FormulaCells(sheet, xlErrors)
    If found Is Nothing Then Exit Sub
    For Each cell In found
        If thorough Or Not linked Or ShowsNameError(cell) Then MendCell cell, known
        seen = seen + 1
        If SearchEnded(thorough Or linked) Then Exit Sub
    Next cell
End Sub

Private Function SearchEnded(ByVal toTheEnd As Boolean) As Boolean
    SearchEnded = (seen >= QUICK_SCAN And formulas = 0 And Not toTheEnd)
End Function

' SpecialCells raises an error when it finds nothing, and on a protected sheet.
Private Function FormulaCells(ByVal sheet As Worksheet, ByVal results As Long) As Range
    On Error Resume Next
    Set FormulaCells = sheet.Cells.SpecialCells(xlCellTypeFormulas, results)
End Function

Private Function ShowsNameError(ByVal cell As Range) As Boolean
    If IsError(cell.Value2) Then ShowsNameError = (CStr(cell.Value2) = CStr(CVErr(xlErrName)))
End Function

Private Sub MendCell(ByVal cell As Object, ByVal known As String)
    Dim source As String, inR1C1 As String, area As Object, asArray As Boolean, entered As Boolean
    If Mended(cell.Formula, known) = "" Then Exit Sub
    Set area = cell
    asArray = cell.HasArray
    If asArray Then Set area = cell.CurrentArray
    If area.Row <> cell.Row Or area.Column <> cell.Column Then Exit Sub
    If Spills(cell) And Not asArray Then source = cell.Formula2 Else source = cell.Formula
    source = Mended(source, known)
    inR1C1 = Mended(cell.FormulaR1C1, known)
    entered = ChronEnter(area, source, asArray)
    ' FormulaArray takes both notations, and C2:C9 is valid in both.
    If entered And asArray And UCase$(cell.Formula) <> UCase$(source) Then entered = ChronEnter(area, inR1C1, True)
    If entered Then formulas = formulas + 1 Else refusals = refusals + 1
End Sub

' The formula without the prefixes of Excel and Calc; "" unless it calls one of our functions.
' One with "|" starts another program, and is left for Excel's own warning.
Private Function Mended(ByVal source As String, ByVal known As String) As String
    If InStr(source, "(") = 0 Then Exit Function
    Dim parts As Variant, calls As Variant, i As Long, j As Long, word As String, bare As String, ours As Boolean
    parts = Split(source, """")
    For i = 0 To UBound(parts) Step 2
        If InStr(parts(i), "|") > 0 Then Exit Function
        If InStr(parts(i), "(") > 0 Then
            calls = Split(parts(i), "(")
            For j = 0 To UBound(calls) - 1
                word = UCase$(LastWord(calls(j)))
                bare = Replace(Replace(word, "_XLUDF.", ""), "CHRON_XL.", "")
                If Left$(Right$(calls(j), Len(word) + 1), 1) = "!" Then bare = "" ' it names its own file
                If bare = "CELLS" And bare <> word Then
                    calls(j) = Left$(calls(j), Len(calls(j)) - Len(word))
                ElseIf bare = "RESULT" And bare <> word Then
                    calls(j) = Left$(calls(j), Len(calls(j)) - Len(word)) & "CHRON_XL.RESULT"
                ElseIf InStr(known, " " & bare & " ") > 0 Then
                    calls(j) = Left$(calls(j), Len(calls(j)) - Len(word)) & bare
                    ours = True
                End If
            Next j
            parts(i) = Join(calls, "(")
        End If
    Next i
    If ours Then Mended = Unwrapped(Join(parts, """"))
End Function

' Calc puts a call that gives text between "IF(" and CALC_ENDING.
Private Function Unwrapped(ByVal source As String) As String
    Dim ending As Long, i As Long, depth As Long, quoted As Boolean
    ending = InStr(source, CALC_ENDING)
    Unwrapped = source
    For i = ending - 1 To 3 Step -1
        If Mid$(source, i, 1) = """" Then quoted = Not quoted
        If Not quoted And Mid$(source, i, 1) = ")" Then depth = depth + 1
        If Not quoted And Mid$(source, i, 1) = "(" Then depth = depth - 1
        If depth < 0 Then
            Unwrapped = Unwrapped(Left$(source, i - 3) & Mid$(source, i + 1, ending - i - 1) & Mid$(source, ending + Len(CALC_ENDING)))
            Exit Function
        End If
    Next i
End Function

Private Function LastWord(ByVal code As String) As String
    Dim i As Long
    For i = Len(code) To 1 Step -1
        If Not Mid$(code, i, 1) Like "[A-Za-z0-9_.]" Then Exit For
    Next i
    LastWord = Mid$(code, i + 1)
End Function
