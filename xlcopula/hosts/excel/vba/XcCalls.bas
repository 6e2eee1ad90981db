'The way from a wrapper to Python and back.
Option Explicit
Option Private Module

Private Const FAILED As String = "#VALUE! "

'Why the first call since this was last emptied failed.
Public XcReason As String

Public Function XcCall(ByVal functionName As String, given As Variant) As Variant
    Dim sent As Variant, result As Variant, i As Long
    If InWizard() Then
        XcCall = CVErr(xlErrNA)
        Exit Function
    End If
    On Error GoTo broken
    sent = Array()
    If UBound(given) >= 0 Then ReDim sent(0 To UBound(given))
    For i = 0 To UBound(given)
        sent(i) = Contents(given(i))
    Next i
    'No workbook is passed, so none can supply the module.
    result = XLPy().CallUDF("xlcopula.udfs", functionName, (sent))
    If VarType(result) = vbString Then
        If Left$(result, Len(FAILED)) = FAILED Then
            result = Failure(functionName, Mid$(result, Len(FAILED) + 1))
        End If
    End If
    XcCall = result
    Exit Function
broken:
    XcCall = Failure(functionName, Err.Description & " (in a terminal, run: xlcopula doctor)")
End Function

Private Function Failure(ByVal functionName As String, ByVal reason As String) As Variant
    If XcReason = "" Then XcReason = functionName & ": " & reason
    Failure = CVErr(xlErrValue)
End Function

'The wizard calls a function at each keystroke, and disables this control while it is open.
Private Function InWizard() As Boolean
    On Error Resume Next
    'A hidden Excel, run by a program, has no wizard, whatever the state of its controls.
    If Not Application.Visible Then Exit Function
    InWizard = Not Application.CommandBars("Standard").Controls(1).Enabled
End Function

Private Function Contents(Optional given As Variant) As Variant
    If IsObject(given) Then
        Contents = RangeContents(given)
    ElseIf IsMissing(given) Then
        Contents = Empty
    Else
        Contents = given
    End If
End Function

'Value2 keeps every digit of a currency cell, but only Value tells a date from a number.
Private Function RangeContents(ByVal area As Object) As Variant
    Dim exact As Variant, shown As Variant, one As Variant, r As Long, c As Long
    If area.Areas.Count > 1 Then
        RangeContents = "#REF! several separate ranges; give one rectangle"
        Exit Function
    End If
    Set area = UsedRows(area)
    exact = area.Value2
    shown = ShownValues(area)
    If IsArray(exact) Then
        For c = 1 To UBound(exact, 2)
            For r = 1 To UBound(exact, 1)
                If IsArray(shown) Then one = shown(r, c) Else one = ShownValues(area.Cells(r, c))
                If VarType(one) = vbDate Then exact(r, c) = one
            Next r
        Next c
    ElseIf VarType(shown) = vbDate Then
        exact = shown
    End If
    RangeContents = exact
End Function

'A whole column ends where the sheet's contents do. A million blanks would take seconds to send.
Private Function UsedRows(ByVal area As Object) As Object
    Dim used As Object
    Set UsedRows = area
    If area.Rows.Count < area.Worksheet.Rows.Count Then Exit Function
    Set used = area.Worksheet.UsedRange
    Set UsedRows = area.Resize(used.Row + used.Rows.Count - 1, area.Columns.Count)
End Function

'Empty when a number is too large for the type that its format asks for.
Private Function ShownValues(ByVal area As Object) As Variant
    On Error Resume Next
    ShownValues = area.Value
End Function
