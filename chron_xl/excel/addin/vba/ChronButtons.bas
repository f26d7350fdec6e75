' The ribbon. A button's logic is in Python, which gives orders one at a time: see host.py.
Option Explicit
Option Private Module

Private Const USER_INTERRUPT As Long = 18
Private Const WITHOUT_UPDATING_LINKS As Long = 0

Private book As Workbook
Private paused As Boolean, written As Boolean
Private oldCalculation As Long, oldScreen As Boolean, oldEvents As Boolean

Public Sub ChronButton(control As IRibbonControl)
    Dim order As Variant, message As String, icon As Long, stopped As Boolean
    On Error GoTo failed
    Application.EnableCancelKey = xlErrorHandler
    Set book = ActiveWorkbook
    written = False
    ChronForgetFailure
    Application.StatusBar = "chron_xl: starting..."
    order = Ask("press", Array(control.ID))
    Do Until order(0) = "done"
        order = Ask("reply", Array(Perform(order)))
    Loop
    message = order(1)
    icon = IIf(order(2), vbInformation, vbExclamation)
finished:
    Finish stopped
    If message <> "" Then MsgBox message, icon, "chron_xl " & ChronVersion()
    Exit Sub
failed:
    stopped = (Err.Number = USER_INTERRUPT)
    message = IIf(stopped, "Stopped.", Err.Description)
    If written Then message = message & vbLf & "Some cells were already written. Mend the cause and press the button again, or close without saving."
    icon = vbExclamation
    Resume finished
End Sub

Private Function Ask(ByVal question As String, ByVal arguments As Variant) As Variant
    Ask = ChronServer().CallUDF("chron_xl.excel.bridge", question, arguments)
End Function

Private Function Perform(ByRef order As Variant) As Variant
    Select Case order(0)
    Case "status"
        Application.StatusBar = order(1)
    Case "excel"
        Perform = Array(Application.Version, Application.Build, Application.OperatingSystem, ThisWorkbook.FullName, ChronVersion())
    Case "book"
        If Not book Is Nothing Then Perform = Array(book.Name, book.Date1904, book.FileFormat)
    Case "sheets"
        Perform = SheetNames()
    Case "selection"
        If TypeName(Selection) = "Range" Then Perform = Place(Selection)
    Case "active cell"
        If TypeName(Selection) = "Range" Then Perform = Place(ActiveCell)
    Case "hides rows"
        Perform = HidesRows(Target(order))
    Case "region"
        Perform = Place(Target(order).CurrentRegion)
    Case "read"
        Perform = ChronValues(Target(order))
    Case "read sheet"
        Perform = ChronValues(book.Worksheets(order(1)).Cells)
    Case "obstacles"
        Perform = Obstacles(Target(order))
    Case "unfilter"
        Perform = Unfilter(book.Worksheets(order(1)))
    Case "write"
        Pause
        Target(order).Value2 = ChronWithErrors(Ask("cells", Array(Empty)))
        written = True
    Case "written"
        Restore
        written = False
    Case "enter"
        Perform = ChronEnter(Target(order), order(6), order(7))
    Case "calculate"
        Perform = Recalculate(Target(order))
    Case "open"
        Set book = Workbooks.Open(order(1), WITHOUT_UPDATING_LINKS)
    Case "save"
        book.Save
    Case "save copy"
        book.SaveCopyAs order(1)
    Case "show"
        ThisWorkbook.FollowHyperlink order(1)
    Case "repair"
        Perform = ChronRepair(book, True)
    Case Else
        Err.Raise CHRON_ERROR, , "The add-in is older than its Python. Close Excel and install chron_xl again."
    End Select
End Function

Private Function Target(ByRef order As Variant) As Range
    Set Target = book.Worksheets(order(1)).Cells(order(2), order(3)).Resize(order(4), order(5))
End Function

Private Function Place(ByVal area As Range) As Variant
    Place = Array(area.Worksheet.Name, area.Row, area.Column, area.Rows.Count, area.Columns.Count, area.Areas.Count)
End Function

Private Function SheetNames() As Variant
    Dim found() As Variant, i As Long
    ReDim found(0 To book.Worksheets.Count)
    For i = 1 To book.Worksheets.Count
        found(i) = book.Worksheets(i).Name
    Next i
    SheetNames = found
End Function

Private Function HidesRows(ByVal area As Range) As Boolean
    Dim i As Long
    For i = 1 To area.Rows.Count
        If area.Cells(i, 1).EntireRow.Hidden Then HidesRows = True
    Next i
End Function

' MergeCells and HasArray are Null when only some of the cells are concerned.
Private Function Obstacles(ByVal area As Range) As Variant
    Obstacles = Array(area.Worksheet.ProtectContents, AnyCell(area.MergeCells), AnyCell(area.HasArray))
End Function

Private Function AnyCell(ByVal answer As Variant) As Boolean
    If IsNull(answer) Then AnyCell = True Else AnyCell = answer
End Function

' Excel puts an array in the wrong rows when a filter hides some of them.
Private Function Unfilter(ByVal sheet As Worksheet) As Boolean
    Dim table As ListObject
    For Each table In sheet.ListObjects
        If table.ShowAutoFilter Then
            If table.AutoFilter.FilterMode Then
                table.AutoFilter.ShowAllData
                Unfilter = True
            End If
        End If
    Next table
    If sheet.FilterMode Then
        sheet.ShowAllData
        Unfilter = True
    End If
End Function

' Runs the formula that fills the first cell. Older Excels have no HasSpill, hence "As Object".
Private Function Recalculate(ByVal cell As Object) As Variant
    Set cell = cell.Cells(1, 1)
    On Error Resume Next
    Dim spilled As Boolean
    spilled = cell.HasSpill
    On Error GoTo 0
    If spilled Then Set cell = cell.SpillParent
    If cell.HasArray Then Set cell = cell.CurrentArray
    cell.Calculate
    Recalculate = cell.Cells(1, 1).Formula
End Function

Private Sub Pause()
    If paused Then Exit Sub
    Application.EnableCancelKey = xlDisabled
    oldCalculation = Application.Calculation
    oldScreen = Application.ScreenUpdating
    oldEvents = Application.EnableEvents
    paused = True
    Application.Calculation = xlCalculationManual
    Application.ScreenUpdating = False
    Application.EnableEvents = False
End Sub

Private Sub Restore()
    If Not paused Then Exit Sub
    On Error Resume Next
    paused = False
    Application.EnableEvents = oldEvents
    Application.Calculation = oldCalculation
    If oldCalculation = xlCalculationManual Then Application.Calculate
    Application.ScreenUpdating = oldScreen
End Sub

Private Sub Finish(ByVal stopped As Boolean)
    On Error Resume Next
    Application.EnableCancelKey = xlDisabled
    Restore
    If stopped Then Ask "abandon", Array(Empty)
    Application.StatusBar = False
    Application.EnableCancelKey = xlInterrupt
    Set book = Nothing
End Sub
