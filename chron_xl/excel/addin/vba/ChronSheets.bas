' What a button learns of a sheet before it writes.
Option Explicit
Option Private Module

Public Function ChronPlace(ByVal area As Range) As Variant
    ChronPlace = Array(area.Worksheet.Name, area.Row, area.Column, area.Rows.Count, area.Columns.Count, area.Areas.Count)
End Function

Public Function ChronNames(ByVal tabs As Object) As Variant
    Dim found() As Variant, i As Long
    ReDim found(0 To tabs.Count)
    For i = 1 To tabs.Count
        found(i) = tabs.Item(i).Name
    Next i
    ChronNames = found
End Function

Public Function ChronHidesRows(ByVal area As Range) As Boolean
    Dim i As Long
    For i = 1 To area.Rows.Count
        If area.Cells(i, 1).EntireRow.Hidden Then ChronHidesRows = True
    Next i
End Function

Public Function ChronObstacles(ByVal area As Range) As Variant
    ChronObstacles = Array(ChronAny(area.MergeCells), ChronAny(area.HasArray))
End Function

' A property of several cells is Null when it holds for only some of them.
Public Function ChronAny(ByVal answer As Variant) As Boolean
    If IsNull(answer) Then ChronAny = True Else ChronAny = answer
End Function

' Excel puts an array in the wrong rows when a filter hides some of them.
Public Function ChronUnfilter(ByVal sheet As Worksheet) As Boolean
    Dim table As ListObject
    For Each table In sheet.ListObjects
        If table.ShowAutoFilter Then
            If table.AutoFilter.FilterMode Then
                table.AutoFilter.ShowAllData
                ChronUnfilter = True
            End If
        End If
    Next table
    If sheet.FilterMode Then
        sheet.ShowAllData
        ChronUnfilter = True
    End If
End Function

' Runs the formula that fills the first cell. Older Excels have no HasSpill, hence "As Object".
Public Function ChronRecalculate(ByVal cell As Object) As Variant
    Set cell = cell.Cells(1, 1)
    On Error Resume Next
    Dim spilled As Boolean
    spilled = cell.HasSpill
    On Error GoTo 0
    If spilled Then Set cell = cell.SpillParent
    If cell.HasArray Then Set cell = cell.CurrentArray
    cell.Calculate
    ChronRecalculate = cell.Cells(1, 1).Formula
End Function
