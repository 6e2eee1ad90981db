'The buttons on the ribbon.
Option Explicit

Public Sub XcExplain(Optional control As Variant)
    If TypeName(Selection) <> "Range" Then
        MsgBox "Select the cell that shows an error first.", vbInformation, "xlcopula"
    Else
        MsgBox XcExplanation(ActiveCell), vbInformation, "xlcopula"
    End If
End Sub

'Opens a copy that has no file yet, so that saving cannot change the template.
Public Sub XcOpenTemplate(control As Variant)
    On Error GoTo broken
    XcRepairBook Workbooks.Add(XcTemplatePath(control.Tag))
    Exit Sub
broken:
    MsgBox "The template could not be opened: " & Err.Description & vbLf & _
        "In a terminal, run: xlcopula install excel", vbExclamation, "xlcopula"
End Sub

Public Sub XcRepair(Optional control As Variant)
    If ActiveWorkbook Is Nothing Then
        MsgBox "Open the workbook first, and enable editing.", vbInformation, "xlcopula"
    Else
        MsgBox XcRepairBook(ActiveWorkbook), vbInformation, "xlcopula"
    End If
End Sub
