' Mends a workbook from another computer or from Calc. It runs as each one opens, so it needs no Python.
Option Explicit
Option Private Module

' Other workbooks must not open slowly. A sheet with more formulas than this has only its errors
' looked at, and the search ends if that many cells show no call to our functions.
Private Const QUICK_SCAN As Long = 2000
Private Const CALC_ENDING As String = "<"""",CHRON_XL.RESULT(),CHRON_XL.RESULT()&"""")"
Private Const LONGEST_ARRAY_FORMULA As Long = 255
Private Const ANY_RESULT As Long = xlErrors + xlLogical + xlNumbers + xlTextValues

Private formulas As Long, seen As Long, known As String

Public Sub ChronRepairQuietly(ByVal book As Workbook)
    On Error GoTo finished
    If book.IsAddin Then Exit Sub
    Dim wasSaved As Boolean, links As Variant, sheet As Worksheet
    wasSaved = book.Saved
    formulas = 0: seen = 0
    links = ChronRelink(book, True)
    For Each sheet In book.Worksheets
        MendQuickly sheet, links(2) > 0
    Next sheet
    If links(0) + formulas > 0 Then book.Saved = wasSaved
finished:
End Sub

' The row and column of each formula that calls our functions, one after the other, then blanks.
Public Function ChronCalls(ByVal sheet As Worksheet) As Variant
    Dim found As Range, cell As Range, places() As Variant, total As Long
    ReDim places(0 To 1)
    Set found = FormulaCells(sheet, ANY_RESULT)
    If Not found Is Nothing Then
        For Each cell In found
            If StartsCall(cell) Then
                total = total + 2
                If total > UBound(places) + 1 Then ReDim Preserve places(0 To 2 * total - 1)
                places(total - 2) = cell.Row
                places(total - 1) = cell.Column
            End If
            ChronYield False
        Next cell
    End If
    ChronCalls = places
End Function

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

' Of the links to a chron_xl.xlam, gives how many it pointed at this one, led elsewhere, and there are.
Public Function ChronRelink(ByVal book As Workbook, ByVal change As Boolean) As Variant
    Dim sources As Variant, source As Variant, changed As Long, foreign As Long, total As Long
    sources = book.LinkSources(xlExcelLinks)
    If IsArray(sources) Then
        For Each source In sources
            If LCase$("\" & Replace(source, "/", "\")) Like "*\chron_xl.xlam" Then
                total = total + 1
                If LCase$(source) <> LCase$(ThisWorkbook.FullName) Then
                    foreign = foreign + 1
                    If change Then changed = changed + Redirected(book, source)
                End If
            End If
        Next source
    End If
    ChronRelink = Array(changed, foreign, total)
End Function

Private Function Redirected(ByVal book As Workbook, ByVal source As String) As Long
    Dim alerts As Boolean
    alerts = Application.DisplayAlerts
    Application.DisplayAlerts = False
    On Error Resume Next
    book.ChangeLink source, ThisWorkbook.FullName, xlLinkTypeExcelLinks
    If Err.Number = 0 Then Redirected = 1
    Application.DisplayAlerts = alerts
End Function

Private Sub MendQuickly(ByVal sheet As Worksheet, ByVal linked As Boolean)
    Dim found As Range, cell As Range
    If SearchEnded(linked) Then Exit Sub
    Set found = FormulaCells(sheet, ANY_RESULT)
    If found Is Nothing Then Exit Sub
    If linked Or found.CountLarge > QUICK_SCAN Then Set found = FormulaCells(sheet, xlErrors)
    If found Is Nothing Then Exit Sub
    For Each cell In found
        If Not linked Or ShowsNameError(cell) Then
            If ChronMend(cell) = "entered" Then formulas = formulas + 1
        End If
        seen = seen + 1
        If SearchEnded(linked) Then Exit Sub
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

Private Function StartsCall(ByVal cell As Range) As Boolean
    If Mended(cell.Formula) = "" Then Exit Function
    StartsCall = True
    If cell.HasArray Then StartsCall = (cell.CurrentArray.Row = cell.Row And cell.CurrentArray.Column = cell.Column)
End Function

' Enters a formula again. Gives "entered", "refused", "too long", or "" if there is nothing to do.
Public Function ChronMend(ByVal cell As Object) As String
    Dim source As String, inR1C1 As String, area As Object, asArray As Boolean, entered As Boolean
    If Not StartsCall(cell) Then Exit Function
    Set area = cell
    asArray = cell.HasArray
    If asArray Then Set area = cell.CurrentArray
    If Spills(cell) And Not asArray Then source = cell.Formula2 Else source = cell.Formula
    source = Mended(source)
    inR1C1 = Mended(cell.FormulaR1C1)
    ' FormulaArray takes both notations, and C2:C9 is valid in both. If Excel misread the first, only
    ' the second could put it right, so neither is tried unless both fit.
    If asArray And (Len(source) > LONGEST_ARRAY_FORMULA Or Len(inR1C1) > LONGEST_ARRAY_FORMULA) Then
        If source <> cell.Formula Or ShowsNameError(cell) Then ChronMend = "too long"
        Exit Function
    End If
    entered = ChronEnter(area, source, asArray)
    If entered And asArray And UCase$(cell.Formula) <> UCase$(source) Then entered = ChronEnter(area, inR1C1, True)
    ChronMend = IIf(entered, "entered", "refused")
End Function

' The formula without the prefixes of Excel and Calc; "" unless it calls one of our functions.
' One with "|" starts another program, and is left for Excel's own warning.
Private Function Mended(ByVal source As String) As String
    If InStr(source, "(") = 0 Then Exit Function
    Dim parts As Variant, calls As Variant, i As Long, j As Long, word As String, bare As String, ours As Boolean
    If known = "" Then known = " " & ChronFunctionNames() & " "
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
