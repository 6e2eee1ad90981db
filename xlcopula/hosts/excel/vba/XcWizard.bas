'Gives the function wizard our category and help. Excel forgets both when it closes.
Option Explicit
Option Private Module

Private described As Boolean

'Excel refuses while no workbook is visible, so this is tried again as each one is activated.
Public Sub XcRegister()
    If described Then Exit Sub
    On Error GoTo later
    XcDescribeAll
    described = True
later:
    ThisWorkbook.Saved = True
End Sub

Public Function XcFullName(ByVal functionName As String) As String
    XcFullName = "'" & ThisWorkbook.Name & "'!" & functionName
End Function
