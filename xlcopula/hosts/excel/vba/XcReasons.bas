'Why a cell failed.
Option Explicit
Option Private Module

'Recalculates the cell, so that the reason is this cell's own and is up to date.
Public Function XcExplanation(ByVal cell As Range) As String
    XcReason = ""
    Recalculate cell
    If XcReason <> "" Then
        XcExplanation = XcReason
    ElseIf Not IsError(cell.Value2) Then
        XcExplanation = "This cell holds no error."
    ElseIf CStr(cell.Value2) = CStr(CVErr(xlErrName)) Then
        XcExplanation = "Excel does not know a name in this formula. Check its spelling. " & _
            "If the workbook comes from another computer, press Repair links."
    ElseIf CStr(cell.Value2) = CStr(CVErr(2045)) Then
        XcExplanation = "The result is several cells. Empty those below and to the right."
    Else
        XcExplanation = "No xlcopula function in this cell failed. Check that the formula has " & _
            "the right number of arguments, and look at the cells that it refers to."
    End If
End Function

Private Sub Recalculate(ByVal cell As Range)
    On Error Resume Next
    If cell.HasArray Then
        cell.CurrentArray.Calculate
    Else
        cell.Calculate
    End If
End Sub
